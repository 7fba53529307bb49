"""How higher apps follow the day: the worker calls each of them after every forecast."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wire import DayWarning

if TYPE_CHECKING:
    from rescheduling.traffic.models import Day


class News(NamedTuple):
    """What a follower has to say. Screens are told whenever it differs from the last."""

    warnings: list[DayWarning]  # shown on the dispatcher's desk, among its own
    view: Any = None  # for the follower's own desk; anything that msgspec can encode


Follower = Callable[["Day", Forecast], News | None]

FOLLOWERS: dict[str, Follower] = {}


def register(name: str, follower: Follower) -> None:
    """Followers run in the order of their registration. Two runs of one may overlap."""
    FOLLOWERS[name] = follower
