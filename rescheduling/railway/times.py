"""Times of day in tables, as people and spreadsheets write them."""

import re
import unicodedata

from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, HOUR, parse_clock

_MOMENT = re.compile(
    r"(?:(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ t]|(?P<days>\d) days?,? )?"
    r"(?P<before>午前|午後)?(?P<hours>\d{1,3})[:時h](?P<minutes>\d\d?)"
    r"(?:[:分](?P<seconds>\d\d?)(?:[.,]\d+)?秒?|分)? ?(?P<after>[ap]\.?m\.?)?"
)
_FRACTION = re.compile(r"[01][.,]\d+(e-\d+)?|\d[.,]\d+e-\d+")
_DIGITS = re.compile(r"(\d\d?)[.,]?(\d\d)")
_LONG_FRACTION = re.compile(r"[01][.,]\d{3,}")
_EXCEL_DAYS = {"1900-01-01": 1, "1900/1/1": 1, "1900/01/01": 1, "1/1/1900": 1, "01/01/1900": 1}


def is_fraction(cell: str) -> bool:
    """Whether it can only be Excel's own number for a time, which is a share of a day."""
    return bool(_LONG_FRACTION.fullmatch(cell))


def read_time(cell: str, *, fractions: bool = True) -> int:
    """Service time from `8:05`, `25:10:30`, `8:05 PM`, `8時05分` or Excel's own forms.

    In a column with no `fractions` of a day, `805` and `8.05` are five past eight as well.
    """
    text = unicodedata.normalize("NFKC", cell).strip().lower()
    if match := _MOMENT.fullmatch(text):
        hours, half = int(match["hours"]), match["before"] or match["after"]
        minutes, seconds = int(match["minutes"]), int(match["seconds"] or 0)
        whole = len(match["minutes"]) == 2 or "時" in text
        if whole and max(minutes, seconds) < 60 and not (half and hours > 12):
            if half:
                hours = hours % 12 + 12 * (half == "午後" or half[0] == "p")
            days = int(match["days"] or _EXCEL_DAYS.get(match["date"], 0))
            return days * DAY + hours * HOUR + minutes * 60 + seconds
    digits = _DIGITS.fullmatch(text)
    if _FRACTION.fullmatch(text):
        if not fractions and digits and int(digits[2]) < 60:
            raise BadInput(
                f"{cell!r} could be hours and minutes, or a share of a day; write it as 08:05"
            )
        return round(float(text.replace(",", ".")) * DAY)
    if digits and not fractions and int(digits[1]) < 48 and int(digits[2]) < 60:
        return int(digits[1]) * HOUR + int(digits[2]) * 60
    return parse_clock(cell)
