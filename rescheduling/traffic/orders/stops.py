"""Orders that change where a train stops."""

from typing import TYPE_CHECKING, Self

from rescheduling.railway.text import Text
from rescheduling.traffic.decision import Seconds, register
from rescheduling.traffic.orders.base import CallOrder
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class AddStop(CallOrder, frozen=True, tag="add_stop"):
    dwell: Seconds = 30

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        if day.working.calls.stops[self.call]:
            raise self._refusal(
                day, "{train} stops at {station} already.", "{train}は{station}に停車します。"
            )
        day.require_pending(self.arrival)
        return self

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day, "{train} to make an extra stop at {station}", "{train} {station}に臨時停車"
        )

    def apply(self, working: WorkingTimetable) -> None:
        working.calls.dwell[self.call] = max(self.dwell, working.planned.dwell[self.call])
        _set_stop(working, self.call, stops=True)


@register
class SkipStop(CallOrder, frozen=True, tag="skip_stop"):
    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        day.require_pending(self.arrival)
        if not day.working.calls.stops[self.call]:
            raise self._refusal(
                day, "{train} does not stop at {station}.", "{train}は{station}を通過します。"
            )
        changes = day.run_of(self.arrival) != day.run_of(self.departure)
        if changes or day.working.reverses(self.call, self.call):
            raise self._refusal(
                day,
                "{train} must stop at {station} to reverse or to change its formations.",
                "{train}は{station}で方向転換または分割併合があり、通過できません。",
            )
        return self

    def describe(self, day: "Forecast") -> Text:
        return self._say(day, "{train} not to stop at {station}", "{train} {station}を臨時通過")

    def apply(self, working: WorkingTimetable) -> None:
        working.calls.dwell[self.call] = 0
        _set_stop(working, self.call, stops=False)


def _set_stop(working: WorkingTimetable, call: int, *, stops: bool) -> None:
    """Braking and starting lengthen the hop on either side."""
    calls, planned = working.calls, working.planned
    calls.stops[call] = stops
    for hop in (call - 1, call):
        added = int(calls.stops[hop : hop + 2].sum()) - int(planned.stops[hop : hop + 2].sum())
        least = planned.running[hop]
        calls.running[hop] = max(least + added * working.rules.stop_penalty, least * 3 // 4)
