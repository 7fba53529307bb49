"""Tables for spreadsheets, in which people's text stays text."""

import csv
import io
from collections.abc import Iterable


def to_csv(header: Iterable[str], rows: Iterable[Iterable[object]]) -> bytes:
    """It has a byte-order mark, without which Excel misreads Japanese."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_as_text, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from taking a name for a formula."""
    if not isinstance(cell, str):
        return cell
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell[:1] in ("\t", "\r")
    return f"'{cell}" if risky else cell
