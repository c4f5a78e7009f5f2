"""`python -m benchmarks [NAME ...]` runs each named module's `main()`; with no name, the solver's subjects."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

SOLVER_SUBJECTS = ("machine", "messaging", "power_flow", "swing", "comparing", "growth", "process")


def subjects() -> list[str]:
    """Every module here that offers a `main()`. They are not imported, as each needs its own peers."""
    modules = Path(__file__).parent.glob("[a-z]*.py")
    return sorted(path.stem for path in modules if "\ndef main(" in path.read_text(encoding="utf-8"))


def main() -> None:
    known = subjects()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Rewrite docs/performance.md's tables.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"all, or some of: {', '.join(known)}")
    names = parser.parse_args().names or SOLVER_SUBJECTS
    if unknown := set(names) - {"all", *known}:
        parser.error(f"there is no subject called {min(unknown)!r}; choose from all, {', '.join(known)}")
    del sys.argv[1:]  # a subject may read options of its own
    for name in known if "all" in names else names:
        try:
            import_module(f"benchmarks.{name}").main()
        except ModuleNotFoundError as error:
            parser.exit(2, f'{name} needs {error.name}. Install the peers with: pip install ".[peers]"\n')


if __name__ == "__main__":
    main()
