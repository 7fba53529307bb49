"""Service time: whole seconds from the start of a service day, which pass 24:00."""

import re
import unicodedata
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from rescheduling.railway.errors import BadInput

MINUTE = 60
HOUR = 3600
DAY = 24 * HOUR

_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?")


def day_start(day: date, timezone: str) -> datetime:
    """Second 0 of a service day: noon minus 12 hours, which is not midnight when clocks change."""
    noon = datetime.combine(day, time(12), ZoneInfo(timezone))
    return noon.astimezone(UTC) - timedelta(hours=12)


def to_instant(seconds: int, day: date, timezone: str) -> datetime:
    """The moment that a service time names, in the railway's own time zone."""
    return (day_start(day, timezone) + timedelta(seconds=seconds)).astimezone(ZoneInfo(timezone))


def to_seconds(instant: datetime, day: date, timezone: str) -> int:
    return (instant - day_start(day, timezone)) // timedelta(seconds=1)


def parse_clock(text: str) -> int:
    """Read `8:05`, `08:05:30` or `25:10`."""
    match = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not match:
        raise BadInput(f"{text!r} is not a time; write it as 08:05, 08:05:30 or 25:10")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * HOUR + minutes * MINUTE + seconds


def clock(seconds: int, *, exact: bool = False) -> str:
    """Write a service time as `25:10`, or as `25:10:30` when `exact`."""
    hours, rest = divmod(abs(int(seconds)), HOUR)
    text = f"{'-' if seconds < 0 else ''}{hours:02}:{rest // MINUTE:02}"
    return f"{text}:{rest % MINUTE:02}" if exact else text
