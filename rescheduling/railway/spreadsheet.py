"""Tables to and from spreadsheets, in which people's text stays text."""

import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable

from rescheduling.railway.errors import BadInput
from rescheduling.railway.tables import Table

_LARGEST_UNPACKED = 100 << 20
_LARGEST_TEXT = 500 << 20


def as_table(name: str, data: bytes) -> Table:
    """A text table, plain or gzipped, or the first sheet of a workbook."""
    if data.startswith(b"\x1f\x8b"):
        return Table(name, _gunzipped(name, data))
    if not data.startswith(b"PK\x03\x04"):
        return Table(name, data)
    import openpyxl  # slow to import

    text = io.StringIO()
    try:
        if (
            sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).filelist)
            > _LARGEST_UNPACKED
        ):
            raise ValueError("it unpacks to over 100 MB")
        sheet = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets[
            0
        ]
        sheet.reset_dimensions()  # a file may claim a million rows
        csv.writer(text).writerows(sheet.iter_rows(values_only=True))
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise BadInput(
            f"{name} is not a workbook that can be read ({error}); save it as .xlsx or CSV"
        ) from error
    return Table(name, text.getvalue().encode())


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
