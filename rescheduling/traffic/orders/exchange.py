"""The order that names two formations, where the others name trains."""

from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, Order, register
from rescheduling.traffic.orders.formations import came_by, require_worked_by
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class Exchange(Order, frozen=True, tag="exchange"):
    """Two formations at one station take the rest of each other's working.

    Each does so after the call by which it comes in or, with none given, from the start of the day.
    Naming them lets one portion of a coupled train be exchanged.
    """

    formation: str
    other: str
    after: CallId | None = None
    other_after: CallId | None = None
    onward: tuple[int, int] = (NONE, NONE)  # the call from which each was to go on

    settled = ("onward",)
    stands_alone = True

    def completed(self, day: "Forecast") -> Self:
        (here, ours), (there, theirs) = (_going_on(day, *side) for side in self._sides)
        if here != there or here == NONE or self.formation == self.other:
            raise Refusal(
                "{one} and {other} are not two formations at one station.",
                "{one}と{other}は同じ駅にいる別の編成ではありません。",
                one=self.formation,
                other=self.other,
            )
        for call in {ours, theirs} - {NONE}:
            day.require_pending(2 * call + DEPARTURE)
        return replace(self, onward=(ours, theirs))

    @property
    def _sides(self) -> tuple[tuple[str, int | None], ...]:
        return (self.formation, self.after), (self.other, self.other_after)

    def calls(self) -> tuple[int, ...]:
        calls = (*self.onward, self.after, self.other_after)
        return tuple(call for call in calls if call is not None and call != NONE)

    def subjects(self) -> set[tuple[str, object]]:
        return {("formation", self.formation), ("formation", self.other)}

    def describe(self, day: "Forecast") -> Text:
        ours, theirs = (
            Text("no train", "運用なし") if call == NONE else day.working.number(call)
            for call in self.onward
        )
        return say(
            "At {station}, {one} to work {theirs} and {other} to work {ours}",
            "{station}で編成差替え：{one}は{theirs}、{other}は{ours}",
            station=day.working.layout.stations[_going_on(day, *self._sides[0])[0]].name,
            one=self.formation,
            other=self.other,
            ours=ours,
            theirs=theirs,
        )

    def apply(self, working: WorkingTimetable) -> None:
        one, other = working.formation_index(self.formation), working.formation_index(self.other)
        cut = working.divide(one, self.after, ARRIVAL)
        working.exchange(one, cut, other, working.divide(other, self.other_after, ARRIVAL))

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        for name, call in zip((self.other, self.formation), self.onward, strict=True):
            if call != NONE:
                require_worked_by(after, call, (after.working.formation_index(name),))


def _going_on(day: "Forecast", formation: str, after: int | None) -> tuple[int, int]:
    """The station at which a formation is after a call, and the call by which it leaves again."""
    index, (runs, rests) = day.working.formation_index(formation), day.network.movements
    for rest in rests:
        if rest.formation == index and came_by(day, rest) == after:
            return rest.station, NONE if rest.after == NONE else runs[rest.after].first
    if after is None or index not in day.formations(2 * after + ARRIVAL):
        place = day.working.place(after or 0)
        raise Refusal(
            "{f} does not work {at}.", "{f}は{at}を担当していません。", f=formation, at=place
        )
    return day.working.calls.station.item(after), after
