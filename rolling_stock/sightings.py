"""A train turns out to be worked by another formation than the working timetable has."""

from typing import Self

from msgspec.structs import replace

from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, Order, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import Exchange
from rescheduling.traffic.orders.formations import came_by, rest_begins
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.runs import Rest
from rescheduling.traffic.working import WorkingTimetable


@register
class FormationSeen(Order, frozen=True, tag="formation_seen"):
    """`formation` is on the train at `call`, in place of the one that was meant to be.

    The two are taken to have changed places when they last stood at one station together.
    """

    right = "maintain"
    news = True
    stands_alone = True

    formation: str
    call: CallId
    exchange: Exchange | None = None

    settled = ("exchange",)

    def completed(self, day: Forecast) -> Self:
        working, seen = day.working, day.working.formation_index(self.formation)
        event = 2 * self.call + (DEPARTURE if day.moving[2 * self.call + DEPARTURE] else ARRIVAL)
        day.require_movement(event)
        words = working.words(self.call) | {"f": self.formation}
        if seen in day.formations(event):
            raise Refusal(
                "{f} works {train} already.", "{f}はすでに{train}を担当しています。", **words
            )
        meetings = [
            (rest_begins(day, theirs), rest_begins(day, ours), ours, theirs)
            for theirs in _begun(day, day.formations(event))
            if theirs.after != NONE and _ends(day, theirs) <= day.time_of(event)
            for ours in _begun(day, (seen,))
            if ours.station == theirs.station and "leave" not in (ours.then, theirs.then)
            if rest_begins(day, ours) < _ends(day, theirs)
            and rest_begins(day, theirs) < _ends(day, ours)
        ]
        if not meetings:
            raise Refusal(
                "{f} cannot be on {train}: it has not met that train's formation today.",
                "{f}は本日{train}の編成と同じ駅に在線しておらず、入れ替わることはできません。",
                **words,
            )
        *_, ours, theirs = max(meetings)
        other = working.formation_id(theirs.formation)
        exchange = Exchange(self.formation, other, came_by(day, ours), came_by(day, theirs))
        return replace(self, exchange=exchange)

    def calls(self) -> tuple[int, ...]:
        return (self.call,)

    def describe(self, day: Forecast) -> Text:
        assert self.exchange
        return say(
            "{train} is worked by {f}, not {other}",
            "{train}の編成を{other}から{f}に訂正",
            train=day.working.number(self.call),
            f=self.formation,
            other=self.exchange.other,
        )

    def apply(self, working: WorkingTimetable) -> None:
        assert self.exchange
        self.exchange.apply(working)

    def is_done(self, day: Forecast) -> bool:
        return True


def _begun(day: Forecast, formations: tuple[int, ...]) -> list[Rest]:
    rests = day.network.movements.rests
    return [r for r in rests if r.formation in formations and rest_begins(day, r) <= day.now]


def _ends(day: Forecast, rest: Rest) -> int:
    if rest.after == NONE:
        return NEVER
    return day.time_of(2 * day.network.movements.runs[rest.after].first + DEPARTURE)
