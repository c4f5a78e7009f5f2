"""Whole commands, from the start of Python to its exit."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial

import psutil

from .tables import figure, publish, table

_COMMANDS = {  # and how often each is run
    "solve paper-8 --add 2 4": 6,
    "solve paper-8 --add 2 4 --model oscillator": 3,
    "solve gb-120 --add 28 35": 3,
    "solve case118 --add 5 37 --model ac": 2,
    "solve case9241pegase --add 3 100 --model ac": 1,
}
_ALL_MODELS = """
from braess_core import AddLink, Scenario, cascade, models, open_network
for model in models.MODELS:
    cascade(Scenario(open_network("paper-8"), [AddLink(2, 4)], model.name)).to_dict()
"""


def _run(arguments: list[str], **environment: str) -> tuple[float, float]:
    """Seconds, and the most resident megabytes seen at a look every 5 ms."""
    started, most = time.perf_counter(), 0
    quiet = subprocess.DEVNULL
    child = psutil.Popen([sys.executable, *arguments], stdout=quiet, stderr=quiet, env=os.environ | environment)
    while child.poll() is None:
        most = max(most, child.memory_info().rss)
        time.sleep(0.005)
    if child.returncode:
        raise SystemExit(f"python {' '.join(arguments)} failed.")
    return time.perf_counter() - started, most / 1e6


def _row(title: str, seconds: float, megabytes: float) -> list[str]:
    return [title, figure(round(seconds, 2)), f"{megabytes:.0f}"]


def main() -> None:
    with tempfile.TemporaryDirectory() as bytecode, tempfile.TemporaryDirectory() as kernels:
        # An installation has its bytecode, whatever this environment says. Each command's first run writes it.
        run = partial(_run, PYTHONDONTWRITEBYTECODE="", PYTHONPYCACHEPREFIX=bytecode)
        rows = [_row("Python with `import numpy`", *min(run(["-c", "import numpy"]) for _ in range(5)))]
        for command, runs in _COMMANDS.items():
            best = min(run(["-m", "braess_core.cli", *command.split()]) for _ in range(runs))
            rows.append(_row(f"`braess {command}`", *best))
        for title in ("Compiling all four models, once per installation", "Loading them after that"):
            rows.append(_row(title, *run(["-c", _ALL_MODELS], NUMBA_CACHE_DIR=kernels)))
    publish("process", table(["Process", "Seconds", "Peak memory, MB"], rows))
