"""What a process holds in memory of each day, and when it lets go."""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import TYPE_CHECKING, TypeVar

from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.memo import cell

if TYPE_CHECKING:
    from rescheduling.traffic.models import Day

_MOST = 4  # of one railway: two open days, and two that someone looks back at
_IDLE = 300  # seconds, after which a day makes way for another of its railway

_Result = TypeVar("_Result")


class Held:
    def __init__(self) -> None:
        self.newest: Forecast | None = None
        self.recent: Forecast | None = None  # the one that desks were last given
        self.reading = Lock()  # so that threads share one new forecast
        self.used = 0.0


_railways: defaultdict[int, dict[object, Held]] = defaultdict(dict)
_lock = Lock()


def held(day: "Day") -> Held:
    """A railway's last day is never let go, or the next order would have to wait for it."""
    # A restored database may use an id again, and `formations` is set while a day opens.
    key, now = (day.pk, day.opened, day.formations), time.monotonic()
    with _lock:
        days = _railways[day.railway_id]
        mine = days[key] = days.pop(key) if key in days else Held()
        mine.used = now
        for rank, (other, each) in enumerate(reversed([*days.items()])):
            if rank >= _MOST or now - each.used > _IDLE:
                del days[other]
    return mine


def once_a_day(read: Callable[["Day"], _Result]) -> Callable[["Day"], _Result]:
    """For reading what never changes once a day has opened."""

    @wraps(read)
    def recall(day: "Day") -> _Result:
        return cell(held(day), f"{read.__module__}.{read.__qualname__}").get(lambda: read(day))

    return recall
