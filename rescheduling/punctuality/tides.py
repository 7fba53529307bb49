"""TIDES `stop_visits` tables, in and out."""

import datetime
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import count
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from rescheduling.punctuality.records import OUTLIER_EARLY, OUTLIER_LATE, Recorded, sound
from rescheduling.railway.dates import Ambiguous, Dates, from_serial
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, day_start, parse_clock, to_instant
from rescheduling.railway.spreadsheet import as_table, to_csv
from rescheduling.railway.tables import number, without_point
from rescheduling.traffic.arrays import NONE, UNKNOWN

_KEY = ("service_date", "trip_id_performed", "trip_stop_sequence", "stop_id")
_TIMES = (
    *("schedule_arrival_time", "schedule_departure_time"),
    *("actual_arrival_time", "actual_departure_time"),
)
_MORE = ("track", "vehicle_id", "alighting_1", "alighting_2")
_ALIASES = {
    **dict(zip(("運転日", "列車番号", "停車順", "駅"), _KEY, strict=True)),
    **dict(zip(("計画着時刻", "計画発時刻", "実績着時刻", "実績発時刻"), _TIMES, strict=True)),
    **{"番線": "track", "編成": "vehicle_id"},
    **{name.replace("schedule", "scheduled"): name for name in _TIMES[:2]},
}
_MISSING = ("", "NA", "NaN")
_MOMENT = re.compile(
    r"(?:(.{1,20}?)[ T]+)?(\d+:\d\d(?::\d\d)?)(?:[.,]\d+)? ?([AP]M)? ?(Z|[+-]\d\d(?::?\d\d)?)?",
    re.I,
)
_LONGEST_DAY = 4 * DAY
_ROWS_NAMED = 3
_LEFT_OUT = {
    "outliers": f"times over {OUTLIER_EARLY // 60} min early or {OUTLIER_LATE // 3600} h late",
    "backwards": "actual times that run backwards",
    "unplanned": "actual times with no planned time",
    "gaps": "planned times with no actual time",
}


class Read(NamedTuple):
    days: list[Recorded]  # in order of date
    notes: list[str]  # what was left out
    raw: list[Recorded]  # with the outliers and the times that run backwards


class _Clock:
    """Reads a moment as seconds of a service day."""

    def __init__(self, dates: Dates, timezone: str | None) -> None:
        self._dates, self._timezone = dates, timezone
        self._offsets: dict[datetime.date, datetime.tzinfo] = {}
        self.seconds = cache(self._seconds)

    def _seconds(self, day: datetime.date, cell: str) -> int:
        if cell in _MISSING:
            return UNKNOWN
        if not (match := _MOMENT.fullmatch(from_serial(unicodedata.normalize("NFKC", cell)))):
            raise BadInput(f"{cell!r} is not a time; write it as 2026-04-03T08:05:00")
        date, time, half, offset = match.groups()
        seconds = parse_clock(time)
        if half:
            seconds = seconds % (DAY // 2) + DAY // 2 * (half.upper() == "PM")
        if not date:
            return seconds
        midnight = datetime.datetime.combine(self._dates.read(date), datetime.time())
        if abs((midnight.date() - day).days) * DAY > _LONGEST_DAY:
            raise BadInput(f"{cell!r} is days away from its service_date; correct one of them")
        moment = midnight + datetime.timedelta(seconds=seconds)
        zone = _zone(offset) if offset else ZoneInfo(self._timezone) if self._timezone else None
        if self._timezone:
            start = day_start(day, self._timezone)
        else:  # the day is then on the clock of its first offset
            own = self._offsets.setdefault(day, zone) if zone else None
            start = datetime.datetime.combine(day, datetime.time(), own)
        return round((moment.replace(tzinfo=zone) - start).total_seconds())


def _zone(offset: str) -> datetime.tzinfo | None:
    try:
        return datetime.time.fromisoformat(f"00:00{offset.upper()}").tzinfo
    except ValueError:
        raise BadInput(f"{offset!r} is not an offset; write it as +09:00") from None


def read_records(name: str, data: bytes, timezone: str | None = None) -> Read:
    """Rows that cannot be read are left out, and named. Times with no offset are in `timezone`."""
    table = as_table(name, data)
    rows = [(table.line, row) for row in table.rows(_KEY, _TIMES + _MORE, aliases=_ALIASES)]
    dates = Dates(row[0] for _, row in rows)
    clock, date_of = _Clock(dates, timezone), cache(dates.read)
    visits: dict[datetime.date, dict[tuple[str, float], tuple[object, ...]]] = defaultdict(dict)
    faults = []
    for line, (date, train, sequence, stop, *times, track, vehicle, front, rear) in rows:
        try:
            day, order = date_of(date), _number(sequence)
            if order is None or train in _MISSING or stop in _MISSING:
                raise BadInput("the train, the stop or its sequence is missing; fill it in")
            if (train, order) in visits[day]:
                raise BadInput(f"{train} has two visits numbered {sequence}; remove one")
            counts = [
                int(min(n, 1e6)) for n in map(_number, (front, rear)) if n is not None and n >= 0
            ]
            moments = [clock.seconds(day, cell) for cell in times]
            visits[day][train, order] = (
                train,
                stop,
                track,
                vehicle,
                sum(counts) if counts else NONE,
                *moments,
            )
        except Ambiguous as error:
            raise BadInput(f"{name}, line {line}: {error}") from None
        except BadInput as error:
            faults.append(f"{name}, line {line}: {error}")
    left_out = Counter[str]()
    raw = [_recorded(date, own, left_out) for date, own in sorted(visits.items()) if own]
    if not (days := [each for day in raw if (each := sound(day, left_out)).known.any()]):
        cure = f"{name} has no stop with a planned and an actual time; add {', '.join(_TIMES)}"
        raise BadInput(faults[0] if faults else cure)
    notes = [f"Left out {count:,} {_LEFT_OUT[kind]}" for kind, count in left_out.items() if count]
    notes += [f"Left out {len(faults):,} rows that cannot be used, such as:"] * bool(faults)
    return Read(days, notes + faults[:_ROWS_NAMED], raw)


@cache
def _number(cell: str) -> float | None:
    return number(cell) if cell else None


def _recorded(
    date: datetime.date, visits: dict[tuple[str, float], tuple[object, ...]], left_out: Counter[str]
) -> Recorded:
    cells = list(zip(*(visits[key] for key in sorted(visits)), strict=True))
    names, columns = {}, {}
    for kind, column in zip(("train", "stop", "track", "vehicle"), cells, strict=False):
        index: dict[str, int] = defaultdict(count().__next__)
        codes = {
            cell: NONE
            if cell in _MISSING
            else index[without_point(cell) if kind == "track" else cell]
            for cell in dict.fromkeys(column)
        }
        names[kind], columns[kind] = list(index), np.array([codes[c] for c in column], np.int32)
    planned, actual = (np.array(cells[n : n + 2], np.int32).T.ravel() for n in (5, 7))
    left_out["gaps"] += int(((planned != UNKNOWN) & (actual == UNKNOWN)).sum())
    left_out["unplanned"] += int(((planned == UNKNOWN) & (actual != UNKNOWN)).sum())
    alighting = np.array(cells[4], np.int32)
    return Recorded(date, names, planned=planned, actual=actual, alighting=alighting, **columns)


def write_records(days: Iterable[Recorded], timezone: str) -> bytes:
    return to_csv(
        (*_KEY, *_TIMES, *_MORE[:3]), (row for day in days for row in _rows(day, timezone))
    )


def _rows(day: Recorded, timezone: str) -> Iterator[list[object]]:
    @cache
    def moment(seconds: int) -> str:
        return "" if seconds == UNKNOWN else to_instant(seconds, day.date, timezone).isoformat()

    train, stop, track, vehicle = (
        [day.names[kind][code] if code != NONE else "" for code in getattr(day, kind).tolist()]
        for kind in ("train", "stop", "track", "vehicle")
    )
    times = np.hstack((day.planned.reshape(-1, 2), day.actual.reshape(-1, 2))).tolist()
    sequence = np.arange(len(train)) - np.repeat(day.starts[:-1], np.diff(day.starts)) + 1
    for n, (order, people) in enumerate(
        zip(sequence.tolist(), day.alighting.tolist(), strict=True)
    ):
        where = day.date, train[n], order, stop[n]
        yield [
            *where,
            *map(moment, times[n]),
            track[n],
            vehicle[n],
            "" if people == NONE else people,
        ]
