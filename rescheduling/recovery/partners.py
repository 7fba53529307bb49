"""What a plan asks of the stations, the depots and the crew offices. `controlroom` answers."""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from rescheduling.railway.text import Text
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.wire import DayWarning


class Verdict(NamedTuple):
    steps: Sequence[tuple[Text, Decision]] = ()
    remaining: Sequence[DayWarning] = ()  # after those steps
    remedies: Sequence[Order] = ()  # how the timetable would have to give way
    changed: int = 0  # duties
    workable: bool = True  # every train has a crew that can be there


class Partners(Protocol):
    def workings(self, day: Forecast, free: Collection[int], since: int) -> dict[int, int]:
        """The departures that depots want for some of the `free` arrivals, by `arrival_key`."""

    def formations(self, day: Forecast) -> Sequence[DayWarning]:
        """What depots would still object to."""

    def station(self, day: Forecast, station: int, horizon: int) -> Verdict:
        """The shunting of one that has sidings, for so many seconds ahead."""

    def conflicts(self, day: Forecast, station: int) -> Sequence[DayWarning]:
        """What that station's desk would still show."""

    def uncrewed(self, day: Forecast) -> set[int]:
        """A quick look: the calls from which trains would have no crew, however duties change."""

    def crews(self, day: Forecast, seconds: float, until: int) -> Verdict:
        """New duties, for the warnings that fall due before some time."""
