"""The cells of a train's column, and the times in them."""

import re
from typing import NamedTuple

from rescheduling.railway.oudia.document import whole
from rescheduling.railway.service_time import HOUR, MINUTE

_TIME = re.compile(r"(\d{1,2})(\d\d)|(\d{1,2})(\d\d)(\d\d)")


class Unreadable(Exception):
    """Something about one train cannot be used."""

    def __init__(self, problem: str, cure: str) -> None:
        super().__init__(problem)
        self.problem, self.cure = problem, cure


class Cell(NamedTuple):
    stops: bool
    arrival: int | None  # time of day
    departure: int | None
    track: int | None


def read_cell(text: str) -> Cell | None:
    """None where the train does not come this way."""
    rest, _, track = text.strip().partition("$")
    code, _, times = rest.partition(";")
    if code in ("", "0", "3"):
        return None
    if code not in ("1", "2"):
        raise Unreadable(f"{text[:30]!r} is not a call", "write it as 1;805 or 1;805/806")
    arrival, _, departure = times.rpartition("/")
    return Cell(code == "1", read_time(arrival), read_time(departure), whole(track))


def read_time(text: str) -> int | None:
    if not text:
        return None
    if match := _TIME.fullmatch(text):
        hours, minutes, seconds = [*(int(part) for part in match.groups() if part), 0][:3]
        if hours < 48 and minutes < 60 and seconds < 60:
            return hours % 24 * HOUR + minutes * MINUTE + seconds
    raise Unreadable(f"{text[:30]!r} is not a time", "write 8:05 as 805, or 8:05:30 as 80530")
