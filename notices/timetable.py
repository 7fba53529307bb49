"""Where a cab is on its train's timetable, and what it is near."""

from notices.protocol import Position
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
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
