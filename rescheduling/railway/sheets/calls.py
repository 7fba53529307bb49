"""The rows of a timetable sheet as calls, train by train."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

from msgspec import Struct

from rescheduling.railway.service_time import DAY
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.sheets.edit import Edit
from rescheduling.railway.times import is_fraction, read_time

_PASS = ("レ", "ﾚ", "通過", "pass", "Pass", "PASS", "↓")
_NO_TIME = ("-", "--", "--:--", "–", "—", "ー", "－", "…", *_PASS)


class Typed(Struct, gc=False):
    """A call as a row gives it. None is a blank cell."""

    row: Row
    station: str
    arrival: int | None
    departure: int | None
    stops: bool | None
    estimated: bool | None


def by_train(edit: Edit, rows: list[Row]) -> dict[str, list[Row]]:
    """A blank train is that of the row above, as under a merged cell."""
    trains, train = defaultdict(list), ""
    for row in rows:
        if train := row["train"] or train:
            trains[train].append(row)
        else:
            edit.fault(row, "train is blank", "fill it in, or delete the row")
    return trains


class CallReader:
    def __init__(self, edit: Edit, rows: list[Row], station: Callable[[str], str]) -> None:
        self._edit, self._station = edit, cache(station)
        times = {row[column] for row in rows for column in ("arrival", "departure")}
        fractions = any(map(is_fraction, times))

        @cache
        def time(cell: str) -> int | None:
            if cell in _NO_TIME:
                return None
            sign = -1 if cell.startswith("-") and ":" in cell else 1  # before the day's second 0
            return sign * read_time(cell[sign < 0 :], fractions=fractions)

        self._time = time

    def read(self, rows: list[Row]) -> list[Typed] | None:
        """None if any row is at fault."""
        edit, faults, calls = self._edit, len(self._edit.faults), []
        for row in rows:
            passes = row["arrival"] in _PASS or row["departure"] in _PASS
            calls.append(
                Typed(
                    row,
                    edit.needed(row, "station", self._station) or "",
                    edit.cell(row, "arrival", self._time, None),
                    edit.cell(row, "departure", self._time, None),
                    edit.cell(row, "stops", cells.read_answer, False if passes else None),
                    edit.cell(row, "estimated", cells.read_answer, None),
                )
            )
        return calls if len(edit.faults) == faults else None


def settle_times(edit: Edit, train: str, calls: list[Typed]) -> bool:
    """Give a whole train's calls both times or neither, past midnight too; False for a fault."""
    latest, days = None, 0
    for index, call in enumerate(calls):
        times = [time for time in (call.arrival, call.departure) if time is not None]
        if index == 0 and times and times[0] - times[-1] in range(1, DAY // 2):
            times = times[-1:]  # only the departure was moved
        if index == len(calls) - 1 and times and times[0] - times[-1] in range(1, DAY // 2):
            times = times[:1]
        for place, time in enumerate(times):
            # A clock that falls back by half a day has passed midnight.
            if latest is not None and time + days < latest - DAY // 2:
                days += DAY
            elif days and latest is not None and time + days > latest + DAY // 2:
                days -= DAY  # 00:10, and then 24:20
            if latest is not None and time + days < latest:
                problem = f"train {train} is at {cells.time(time)} after {cells.time(latest)}"
                edit.fault(call.row, problem, "correct the time, or put its rows in running order")
                return False
            latest = times[place] = time + days
        if times:
            call.arrival, call.departure = times[0], times[-1]
    if len({call.station for call in calls}) < 2:
        edit.fault(calls[0].row, f"train {train} has only one station", "give it a row for each")
        return False
    for call in (calls[0], calls[-1]):
        if call.arrival is None:
            edit.fault(call.row, f"train {train} has no time at its end", "give it one")
            return False
    return True


def first_filled(rows: list[Row], column: str) -> Row:
    """The row that speaks for a whole train or formation."""
    return next((row for row in rows if row[column]), rows[0])
