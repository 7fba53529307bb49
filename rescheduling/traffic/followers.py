"""Where higher apps plug in: after every forecast, as a day opens, and on the solver queue."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from rescheduling.traffic.decide import Outcome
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

OPENERS: list[Callable[["Day"], None]] = []
"""Called as a day is made, before anything reads it. They may set its `formations`."""

FETCHERS: list[Callable[["Day"], None]] = []
"""Called before a request reads a day by its date, to put back whatever has been archived."""

VETOES: list[Callable[["Day", Outcome], None]] = []
"""They see decisions before those are stored, and raise a Refusal on grounds of their own."""

COURIERS: list[Callable[["Day", Forecast], None]] = []
"""Called by the process that has stored someone's decisions, for what cannot wait for a worker.

One may fail or be cut off, so a follower must do the same work again.
"""

APPRAISERS: list[Callable[["Day", Outcome], dict[str, Any]]] = []
"""They fill in their own fields of a preview."""

EXPORTS: list[Callable[["Day", Forecast], dict[str, Any]]] = []
"""They add their own keys to the day file."""

SOLVERS: dict[str, Callable[["Day", Any, Callable[[Any], bool]], Any]] = {}
"""By kind of job: functions of the day, the request and `progress`, which return the result.

`progress` takes the best result so far, or None, and returns False once the job has been stopped.
"""


def register(name: str, follower: Follower) -> None:
    """Followers run in the order of their registration. Two runs of one may overlap."""
    FOLLOWERS[name] = follower
