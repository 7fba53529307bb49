"""Tables to and from spreadsheets, in which people's text stays text."""

import csv
import datetime
import gzip
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from rescheduling.railway import limits
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import clock
from rescheduling.railway.tables import Grid, Table

_LARGEST_TEXT = 500 << 20
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"  # and any workbook with a password
_DAY_ZERO = datetime.datetime(1899, 12, 31)


def as_table(name: str, data: bytes) -> Table:
    """A text table, plain or gzipped, or the first sheet of a workbook that has anything in it."""
    if data.startswith(b"\x1f\x8b"):
        return Table(name, _gunzipped(name, data))
    if not data.startswith((b"PK\x03\x04", _OLD_EXCEL)):
        return Table(name, data)
    tables = (read() for read in workbook_sheets(name, data).values())
    return next((table for table in tables if table.has()), Table(name, b""))


def is_workbook(data: bytes) -> bool:
    """Whether it is one of any kind, even a kind that `workbook_sheets` refuses."""
    if not data.startswith(b"PK"):
        return data.startswith(_OLD_EXCEL)
    try:
        names = set(zipfile.ZipFile(io.BytesIO(data)).namelist())
    except Exception:  # zipfile raises many kinds for a damaged directory
        return False
    return "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names


def workbook_sheets(name: str, data: bytes) -> dict[str, Callable[[], Table]]:
    """How to read each sheet, by its title."""
    import openpyxl  # slow to import

    with _reading(name):
        if data.startswith(_OLD_EXCEL):
            raise ValueError("it is an old .xls, or has a password")
        unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).filelist)
        if unpacked > limits.LARGEST_WORKBOOK:
            raise ValueError(f"it unpacks to over {limits.size(limits.LARGEST_WORKBOOK)}")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return {sheet.title: partial(_grid, name, sheet) for sheet in book.worksheets}


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of features that we do not read
            yield
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        reason = " ".join(str(error).split())[:200]
        raise BadInput(
            f"{name} is not a workbook that can be read ({reason}); save it as .xlsx or CSV"
        ) from error


def _grid(name: str, sheet: Any) -> Table:
    rows: list[list[str]] = []
    cells = 0
    with _reading(name):
        sheet.reset_dimensions()  # a file may claim a million rows
        for row in sheet.iter_rows():
            cells += len(row)
            if len(rows) > limits.MOST_SHEET_ROWS or cells > limits.MOST_CELLS:
                raise ValueError(
                    f"sheet {sheet.title} has more than {limits.MOST_SHEET_ROWS:,} rows "
                    f"or {limits.MOST_CELLS:,} cells"
                )
            rows.append([_shown(cell) for cell in row])
    return Grid(f"{name}, sheet {sheet.title}", rows)


def _shown(cell: Any) -> str:
    """A cell as its author sees it, but with times and dates in one form."""
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # 25:10 shown as 1:10
        value -= _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        return clock(round(value.total_seconds()), exact=True)
    if isinstance(value, int | float) and value % 1 == 0:
        digits = cell.number_format  # 0000 shows 712 as 0712
        return str(int(value)).zfill(0 if digits.strip("0") else len(digits))
    return str(value)


def _gunzipped(name: str, data: bytes) -> bytes:
    try:
        text = gzip.GzipFile(fileobj=io.BytesIO(data)).read(_LARGEST_TEXT + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise BadInput(f"{name} is a damaged gzip file ({error}); compress it again") from error
    if len(text) > _LARGEST_TEXT:
        raise BadInput(f"{name} unpacks to over {_LARGEST_TEXT >> 20} MB; split it")
    return text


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
