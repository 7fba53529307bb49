"""What a cab shows of the day: where its formation is, and the timetables of its trains."""

from functools import lru_cache

import msgspec

from notices.protocol import Position, Row, Sheet
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.network import Network
from rescheduling.traffic.whereabouts import Whereabouts

_SOON = 15 * MINUTE


def position(day: Forecast, where: Whereabouts) -> Position | None:
    if where.call == NONE:
        return None
    calls, speed = day.working.calls, 0
    if where.left and calls.line[where.call] != NONE:
        metres = day.working.layout.line_section[calls.line[where.call]].metres
        seconds = calls.arrival.item(where.call + 1) - calls.departure.item(where.call)
        speed = round(3.6 * metres / max(seconds, MINUTE // 2))
    return Position(where.call, day.working.station(where.call).id, where.left, speed)


def is_near(day: Forecast, where: Whereabouts, call: int) -> bool:
    """Whether a formation has reached the station before a call, and is due there soon."""
    if where.call == NONE or day.working.calls.arrival[call] > day.now + _SOON:
        return False
    runs = [day.network.movements.runs[each] for each in where.ahead[:2]]
    if runs and where.call + 1 >= runs[0].last and call == runs[-1].first:
        return True
    same_train = day.working.train_of(call) == day.working.train_of(where.call)
    came_by = where.behind and day.network.movements.runs[where.behind[-1]].last == call
    return (same_train and call <= where.call + 1) or bool(came_by and not where.left)


def sheets(day: Forecast, formation: int, where: Whereabouts) -> list[msgspec.Raw]:
    runs = day.network.movements.runs
    trains = dict.fromkeys(day.working.train_of(runs[each].first) for each in where.ahead[:6])
    return [_sheet(day.network, formation, train) for train in list(trains)[:2]]


@lru_cache(maxsize=1024)
def _sheet(network: Network, formation: int, train: int) -> msgspec.Raw:
    working, visits = network.working, network.visits

    def works(event: int) -> bool:
        place = visits.event_of.item(event)
        if place == NONE or not visits.moves[place]:
            return False
        return formation in network.movements.runs[visits.run.item(place // 2)].formations

    rows = [
        _row(network, call, works(2 * call + ARRIVAL), works(2 * call + DEPARTURE))
        for call in working.calls_of(train)
    ]
    last = [row for row in rows if row.worked][-1]
    return msgspec.Raw(msgspec.json.encode(Sheet(working.trains[train].number, last.station, rows)))


def _row(network: Network, call: int, arrives: bool, leaves: bool) -> Row:
    working, tracks = network.working, network.working.layout.tracks
    calls, planned = working.calls, working.planned
    event = network.visits.event_of.item(2 * call + (ARRIVAL if arrives else DEPARTURE))
    track = planned.track.item(call)
    if event != NONE and network.stands.ordered[stand := network.stands.of_visit[event // 2]]:
        track = network.stands.track.item(stand)
    departure = max(calls.departure.item(call), working.not_before.get(call, 0))
    fields: dict[str, tuple[int | str | bool, int | str | bool]] = {
        "arrival": (planned.arrival.item(call), calls.arrival.item(call)),
        "departure": (planned.departure.item(call), departure),
        "track": (tracks[planned.track[call]].id, tracks[track].id),
        "stops": (planned.stops.item(call), calls.stops.item(call)),
    }
    return Row(
        call=call,
        station=working.station(call).name,
        arrival=calls.arrival.item(call) if call and planned.onward[call - 1] else None,
        departure=departure if planned.onward[call] else None,
        track=tracks[track].id,
        stops=calls.stops.item(call),
        worked=arrives or leaves,
        planned={name: old for name, (old, new) in fields.items() if old != new},
        cancelled=not any(working.schedules(2 * call + n) for n in (ARRIVAL, DEPARTURE)),
    )
