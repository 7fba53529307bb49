"""Dates in tables, as ISO 8601 or as spreadsheets rewrite them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, clock

_YEAR_FIRST = re.compile(r"(\d{4})[-/.年]? ?(\d\d?)[-/.月]? ?(\d\d?)日?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)")
_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]0*)?")
_SERIAL_MOMENT = re.compile(r"([3-6]\d{4}|0)(?:[.,](\d+))?")
_NAMED = re.compile(r"(?:(\d\d?)[ -])?([a-z]{3})[a-z]*\.?[ -](?:(\d\d?),? )?(\d{4}|\d\d)")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_EPOCH = date(1899, 12, 30)


class Dates:
    """A column of them, of which one may show whether 03/04/2026 is in March or in April."""

    def __init__(self, column: Iterable[str] = ()) -> None:
        found = (_YEAR_LAST.fullmatch(_plain(cell)) for cell in set(column))
        pairs = [(int(each[1]), int(each[2]), "." in each[0]) for each in found if each]
        self._day_first = any(first > 12 or dotted for first, _, dotted in pairs)
        self._month_first = any(second > 12 for _, second, _ in pairs)

    def read(self, cell: str) -> date:
        text = _plain(cell)
        try:
            if match := _SERIAL.fullmatch(text):
                return _EXCEL_EPOCH + timedelta(days=int(match[1]))
            if (match := _YEAR_FIRST.fullmatch(text)) and len(text) >= 8:
                return date(*map(int, match.groups()))
            if match := _YEAR_LAST.fullmatch(text):
                return self._year_last(cell, *map(int, match.groups()))
            if match := _NAMED.fullmatch(text.lower()):
                year, month = int(match[4]), _MONTHS.index(match[2]) + 1
                return date(year + 2000 * (year < 100), month, int(match[1] or match[3] or 0))
        except ValueError:
            pass
        raise BadInput(f"{cell!r} is not a date; write it as 2026-04-03")

    def _year_last(self, cell: str, first: int, second: int, year: int) -> date:
        if first != second and max(first, second) <= 12 and self._day_first == self._month_first:
            raise Ambiguous(
                f"{cell!r} could have the day or the month first; write it as 2026-04-03"
            )
        day, month = (
            (first, second) if first > 12 or (self._day_first and second <= 12) else (second, first)
        )
        return date(year + 2000 * (year < 100), month, day)


class Ambiguous(BadInput):
    pass


def from_serial(cell: str) -> str:
    """Excel's own number for a moment or a time of day, written out. Other text stays as it is."""
    if not (match := _SERIAL_MOMENT.fullmatch(cell)):
        return cell
    time = clock(round(float(f"0.{match[2] or 0}") * DAY), exact=True)
    return time if match[1] == "0" else f"{Dates().read(match[1])}T{time}"


def _plain(cell: str) -> str:
    """A workbook gives its dates a time of day."""
    return re.sub(
        r"[ T]0?0:00(:00)?$|(?<=^\d{8})\.0+$", "", unicodedata.normalize("NFKC", cell).strip()
    )
