"""The timetables that a cab shows: those of its formation's train, and of the next.

A sheet is kept by all that it depends on, so an order leaves other trains' sheets as they are.
"""

from typing import NamedTuple

import msgspec
import numpy as np

from notices.protocol import Row, Sheet
from rescheduling.traffic.arrays import NONE, Ints
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import ARRIVAL
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import OrderBook
from rescheduling.traffic.memo import kept
from rescheduling.traffic.whereabouts import Whereabouts

_SHEETS_KEPT = 1024


class _Call(NamedTuple):
    call: int
    station: int
    has_arrival: int
    has_departure: int
    worked: int
    cancelled: int
    arrival: int
    departure: int
    track: int
    stops: int
    planned_arrival: int
    planned_departure: int
    planned_track: int
    planned_stops: int


def sheets(day: Forecast, formation: int, where: Whereabouts) -> list[msgspec.Raw]:
    runs = day.network.movements.runs
    trains = dict.fromkeys(day.working.train_of(runs[each].first) for each in where.ahead[:6])
    return [_sheet(day.log.book, formation, train) for train in list(trains)[:2]]


@kept(_SHEETS_KEPT)
def _sheet(book: OrderBook, formation: int, train: int) -> msgspec.Raw:
    network, working = book.network, book.network.working
    calls = working.calls_of(train)
    table, runs, tracks = (part[calls.start : calls.stop] for part in _tables(book))
    works = np.zeros(runs.shape, np.bool_)
    for run in set(runs.ravel().tolist()) - {NONE}:
        if formation in network.movements.runs[run].formations:
            works |= runs == run
    table = table.copy()
    table[:, _Call._fields.index("worked")] = works.any(axis=1)
    table[:, _Call._fields.index("track")] = np.where(works[:, ARRIVAL], *tracks.T)
    return _encoded(book.baseline, working.trains[train].number, table.tobytes())


@kept()
def _tables(book: OrderBook) -> tuple[Ints, Ints, Ints]:
    """By call: a `_Call`, and the run and the track of its arrival and of its departure."""
    network, working = book.network, book.network.working
    visits, stands, calls, planned = network.visits, network.stands, working.calls, working.planned
    events = visits.event_of.reshape(-1, 2)
    visit = np.maximum(events, 0) // 2
    runs = np.full(events.shape, NONE, np.int32)
    tracks = np.repeat(planned.track[:, None], 2, axis=1)
    if len(visits.run):
        stand, there = stands.of_visit[visit], events != NONE
        runs = np.where(there & visits.moves[events], visits.run[visit], runs)
        tracks = np.where(there & stands.ordered[stand], stands.track[stand], tracks)
    departure = calls.departure.copy()
    for call, time in working.not_before.items():
        departure[call] = max(departure[call], time)
    unknown = np.zeros_like(departure)  # until the formation is known
    columns = (
        *(np.arange(len(departure)), calls.station),
        *(np.roll(planned.onward, 1), planned.onward),
        *(unknown, ~(np.roll(working.runs, 1) | working.runs)),
        *(calls.arrival, departure, unknown, calls.stops),
        *(planned.arrival, planned.departure, planned.track, planned.stops),
    )
    return np.stack(columns, axis=1).astype(np.int32), runs, tracks


@kept(_SHEETS_KEPT)
def _encoded(baseline: Baseline, number: str, table: bytes) -> msgspec.Raw:
    calls = np.frombuffer(table, np.int32).reshape(-1, len(_Call._fields)).tolist()
    rows = [_row(baseline, _Call(*call)) for call in calls]
    last = [row for row in rows if row.worked][-1]
    return msgspec.Raw(msgspec.json.encode(Sheet(number, last.station, rows)))


def _row(baseline: Baseline, call: _Call) -> Row:
    tracks = baseline.layout.tracks
    fields: dict[str, tuple[int | str | bool, int | str | bool]] = {
        "arrival": (call.planned_arrival, call.arrival),
        "departure": (call.planned_departure, call.departure),
        "track": (tracks[call.planned_track].id, tracks[call.track].id),
        "stops": (bool(call.planned_stops), bool(call.stops)),
    }
    return Row(
        call=call.call,
        station=baseline.layout.stations[call.station].name,
        arrival=call.arrival if call.has_arrival else None,
        departure=call.departure if call.has_departure else None,
        track=tracks[call.track].id,
        stops=bool(call.stops),
        worked=bool(call.worked),
        planned={name: old for name, (old, new) in fields.items() if old != new},
        cancelled=bool(call.cancelled),
    )
