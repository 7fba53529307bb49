"""What orders have in common: the call that they concern, and where a new departure queues."""

from typing import TYPE_CHECKING, Self

import numpy as np
from msgspec import Struct

from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import Ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, Order
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


class CallOrder(Order, frozen=True):
    """An order about one call. Unless it says otherwise, the departure must be still to come."""

    call: CallId

    @property
    def arrival(self) -> int:
        return 2 * self.call + ARRIVAL

    @property
    def departure(self) -> int:
        return 2 * self.call + DEPARTURE

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        return self

    def calls(self) -> tuple[int, ...]:
        return (self.call,)

    def _say(self, day: "Forecast", en: str, ja: str, **values: object) -> Text:
        return say(en, ja, **day.working.words(self.call), **values)

    def _refusal(self, day: "Forecast", en: str, ja: str, **values: object) -> Refusal:
        return Refusal(en, ja, **day.working.words(self.call), **values)

    def _require_same_station(self, day: "Forecast", other: int) -> None:
        if day.working.calls.station[other] != day.working.calls.station[self.call]:
            raise self._refusal(
                day,
                "{train} at {station} and {other} are not at the same station.",
                "{train}（{station}）と{other}は同じ駅ではありません。",
                other=day.working.place(other),
            )


class Placing(Struct, frozen=True):
    """Puts a departure just ahead of another, or just behind."""

    call: int
    other: int
    behind: bool

    def apply(self, working: WorkingTimetable) -> None:
        working.put_beside(self.call, self.other, behind=self.behind)


def departures(day: "Forecast", station: int, towards: int) -> Ints:
    """The calls whose departure towards a neighbour is still to come, in sequence."""
    working = day.working
    calls = where((working.calls.station == station) & working.runs & ~day.happened[DEPARTURE::2])
    calls = calls.compress(working.calls.station[calls + 1] == towards)
    return calls.take(np.argsort(working.slots[2 * calls + DEPARTURE], kind="stable"))


def place(day: "Forecast", call: int, ready: int) -> tuple[Placing, ...]:
    """Where a departure that has a new formation belongs among the trains as they now run."""
    calls = day.working.calls
    others = departures(day, calls.station.item(call), calls.station.item(call + 1))
    others = others[(others != call) & (calls.line[others] == calls.line[call])]
    ready = max(ready, calls.departure.item(call), day.now)
    return place_among(day, others, call, day.working.slots.item(2 * call + DEPARTURE), ready)


def place_among(
    day: "Forecast", others: Ints, call: int, slot: int, ready: int
) -> tuple[Placing, ...]:
    others = others[day.moving[2 * others + DEPARTURE]]
    events = 2 * others + DEPARTURE
    ahead, sooner = day.working.slots[events] <= slot, day.times[events] <= ready
    if len(late := others[ahead & ~sooner]):
        return (Placing(call, int(late[0]), behind=False),)
    if len(early := others[~ahead & sooner]):
        return (Placing(call, int(early[-1]), behind=True),)
    return ()
