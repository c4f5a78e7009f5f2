"""Writing a subject's results into docs/performance.md, between its marker comments."""

from collections.abc import Iterable, Sequence
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "performance.md"


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def milliseconds(seconds: float) -> str:
    return figure(1000 * seconds)


def ratio(theirs: float, ours: float) -> str:
    """How many times faster we are."""
    return f"{figure(float(f'{theirs / ours:.2g}'))}×"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table: the first column to the left, the others to the right."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in (header, rule, *rows))


def publish(section: str, text: str, page: Path = PAGE) -> None:
    """Print `text`, and put it between `<!-- begin SECTION -->` and `<!-- end SECTION -->` on the page.

    A section that the page lacks is appended to it.
    """
    print(f"{section}\n{text}\n", flush=True)
    begin, end = f"<!-- begin {section} -->", f"<!-- end {section} -->"
    old = page.read_text(encoding="utf-8") if page.exists() else ""
    if begin not in old:
        old += f"\n{begin}\n{end}\n"
    head, _, rest = old.partition(begin)
    if end not in rest:
        raise SystemExit(f"{page} has {begin} but no {end} after it.")
    page.write_text(f"{head}{begin}\n{text}\n{end}{rest.partition(end)[2]}", encoding="utf-8")
