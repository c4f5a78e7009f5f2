"""The one CSV writer."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

# A spreadsheet would run these. A text that only looks guarded is guarded too, so that reading undoes it exactly.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def _needs_guard(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _PLAIN_NUMBER.fullmatch(text)


def unguarded(text: str) -> str:
    """A cell without the apostrophe that `csv_text` put before it."""
    return text[1:] if text.startswith("'") and _needs_guard(text[1:]) else text


def _cell(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, int | float):
        return value
    text = str(value)
    return f"'{text}" if _needs_guard(text) else text


def csv_text(header: Sequence[object], rows: Iterable[Iterable[object]], *, quote_text: bool = False) -> str:
    r"""A table as CSV. Missing and infinite values are empty, and no text can run as a formula.

    >>> csv_text(["id", "load"], [["=A1", 1.5], ["b", None]])
    "id,load\r\n'=A1,1.5\r\nb,\r\n"
    """
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC if quote_text else csv.QUOTE_MINIMAL)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()
