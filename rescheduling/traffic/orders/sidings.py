"""Orders that send a formation to a siding or depot, or bring one out."""

from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from rescheduling.railway.text import Text
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import register
from rescheduling.traffic.orders.base import CallOrder, Placing, place
from rescheduling.traffic.orders.formations import (
    came_by,
    find_rest,
    holders,
    no_room,
    require_worked_by,
    rest_begins,
)
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class Stable(CallOrder, frozen=True, tag="stable"):
    """The train ends at a call, and goes to a siding or depot there.

    It comes out for its working's next train from that station, unless `for_the_day`.
    """

    for_the_day: bool = False

    def completed(self, day: "Forecast") -> Self:
        day.require_movement(self.arrival)
        if day.working.runs[self.call]:
            day.require_pending(self.departure)
        if not day.working.station(self.call).stabling:
            raise no_room(day, self.call)
        return self

    def describe(self, day: "Forecast") -> Text:
        if self.for_the_day:
            return self._say(
                day,
                "Stable {train} at {station} for the day",
                "{train} {station}で入区（以後の運用なし）",
            )
        return self._say(day, "Send {train} to a siding at {station}", "{train} {station}で引上げ")

    def apply(self, working: WorkingTimetable) -> None:
        working.runs[self.call : working.last_call(self.call)] = False
        working.stabled.add(self.call)
        if self.for_the_day:
            for each in holders(working, self.call - 1):
                working.set_aside(each, working.divide(each, self.call, ARRIVAL))

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        for rest in after.network.movements.rests:
            if came_by(after, rest) == self.call and rest.then == "stay":
                raise no_room(after, self.call)


@register
class BringOut(CallOrder, frozen=True, tag="bring_out"):
    """A stabled formation works a train from a call, and the rest of that working.

    The formation that it replaces takes over whatever work it had left.
    """

    formation: str
    after: int | None = None  # the call by which the formation came
    ready: int = 0
    placings: tuple[Placing, ...] = ()

    settled = ("after", "ready", "placings")

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        station = day.working.calls.station.item(self.call)
        due = max(day.now, day.working.calls.departure.item(self.call))
        rest = find_rest(day, self.formation, station, due)
        if rest.then != "stable" or rest.formation in day.formations(self.departure):
            raise self._refusal(
                day,
                "{formation} is not stabled at {station}, or works {train} already.",
                "{formation}は{station}に留置されていないか、すでに{train}を担当しています。",
                formation=self.formation,
            )
        shunt = day.working.rules.shunt
        placings = place(day, self.call, max(day.now, rest_begins(day, rest) + shunt) + shunt)
        return replace(self, after=came_by(day, rest), ready=day.now + shunt, placings=placings)

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "Bring out {formation} at {station} to work {train}",
            "{formation}を{station}で出区し{train}に充当",
            formation=self.formation,
        )

    def apply(self, working: WorkingTimetable) -> None:
        spare, relieved = working.formation_index(self.formation), holders(working, self.call)[0]
        cut = working.divide(spare, self.after, ARRIVAL)
        working.exchange(spare, cut, relieved, working.divide(relieved, self.call, DEPARTURE))
        if self.after is not None:
            working.stabled.add(self.after)
        working.not_before[self.call] = max(self.ready, working.not_before.get(self.call, 0))
        for placing in self.placings:
            placing.apply(working)

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        require_worked_by(after, self.call, (after.working.formation_index(self.formation),))
