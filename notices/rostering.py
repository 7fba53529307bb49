"""What notices need to know of crews' duties. The `crew` app provides it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, Protocol

from msgspec import Raw

from notices.wording import Wording
from rescheduling.traffic.forecast import Forecast

if TYPE_CHECKING:
    from rescheduling.traffic.models import Day


class DutyChange(NamedTuple):
    """A duty's newest version, if that is not its first."""

    duty: str
    version: int
    entry: int
    call: int  # where it first matters
    until: int
    wording: Wording


class Rostering(Protocol):
    def duty_on(self, hop: int, task: str) -> str:
        """The `driver`'s or the `conductor`'s; "" if it is not known."""

    def changes(self) -> list[DutyChange]: ...

    def card(self, duty: str) -> Raw | None: ...


_sources: list[Callable[["Day", Forecast], Rostering]] = []


def provide(source: Callable[["Day", Forecast], Rostering]) -> None:
    _sources[:] = [source]


def rostering_of(day: "Day", forecast: Forecast) -> Rostering:
    return _sources[0](day, forecast)


def driver_for(rostering: Rostering, day: Forecast, event: int) -> str:
    """Whoever drives the train as it makes a call event."""
    return rostering.duty_on((event - 1) // 2, "driver") if day.moving[event] else ""
