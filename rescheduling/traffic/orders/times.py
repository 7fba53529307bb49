"""Orders that say when a train may leave."""

from typing import TYPE_CHECKING, Self

import numpy as np
from msgspec.structs import replace

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, Seconds, Time, register
from rescheduling.traffic.orders.base import CallOrder
from rescheduling.traffic.working import TICKS, WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast

_USUAL_CHANGE = 120


@register
class Hold(CallOrder, frozen=True, tag="hold"):
    """Keeps a train at a call until it is released. `until` is when that is expected."""

    until: Time | None = None

    def describe(self, day: "Forecast") -> Text:
        return self._say(day, "Hold {train} at {station}", "{train} {station}で抑止")

    def apply(self, working: WorkingTimetable) -> None:
        working.holds[self.call] = self.until

    def is_done(self, day: "Forecast") -> bool:
        return not (self.call in day.working.holds and day.pending[self.departure])


@register
class Release(CallOrder, frozen=True, tag="release"):
    """Ends the hold at a call or, if there is none there, the train's first."""

    def completed(self, day: "Forecast") -> Self:
        train = day.working.calls_of(day.working.train_of(self.call))
        held = [call for call in (self.call, *train) if call in day.working.holds]
        if not held:
            raise self._refusal(day, "{train} is not held.", "{train}は抑止されていません。")
        return replace(self, call=held[0])

    def describe(self, day: "Forecast") -> Text:
        return self._say(day, "Release {train} at {station}", "{train} {station}で抑止解除")

    def apply(self, working: WorkingTimetable) -> None:
        working.holds.pop(self.call, None)

    def is_done(self, day: "Forecast") -> bool:
        return True


@register
class DepartNoEarlier(CallOrder, frozen=True, tag="depart_no_earlier"):
    """Puts off one departure. The train keeps its place in the sequence, and makes up time."""

    time: Time

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        day.require_future(self.time)
        return self

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "{train} to leave {station} no earlier than {time}",
            "{train} {station}を{time}まで延発",
            time=clock(self.time),
        )

    def apply(self, working: WorkingTimetable) -> None:
        working.not_before[self.call] = self.time


@register
class Retime(CallOrder, frozen=True, tag="retime"):
    """Moves a train's path from a call onward, and with it the train's place in the sequence."""

    time: Time

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        day.require_future(self.time)
        earliest = day.working.planned.departure.item(self.call)
        if self.time < earliest:
            raise self._refusal(
                day,
                "{train} cannot leave {station} before its published time, {time}.",
                "{train}は{station}を所定時刻（{time}）より早く発車できません。",
                time=clock(earliest, exact=True),
            )
        return self

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "Retime {train} to leave {station} at {time}, not {old}",
            "{train} 時刻変更：{station} {old}発を{time}発に",
            time=clock(self.time),
            old=clock(day.working.calls.departure.item(self.call)),
        )

    def apply(self, working: WorkingTimetable) -> None:
        calls, planned = working.calls, working.planned
        shift, end = self.time - calls.departure[self.call], working.last_call(self.call) + 1
        starts_here = working.first_calls[working.train_of(self.call)] == self.call
        for event, times, earliest, start in (
            (ARRIVAL, calls.arrival, planned.arrival, self.call + (not starts_here)),
            (DEPARTURE, calls.departure, planned.departure, self.call),
        ):
            moved = np.maximum(times[start:end] + shift, earliest[start:end])
            working.slots[event::2][start:end] += TICKS * (moved - times[start:end])
            times[start:end] = moved


@register
class HoldConnection(CallOrder, frozen=True, tag="hold_connection"):
    """Makes a train wait until passengers from `feeder` have had `change` seconds to board."""

    feeder: CallId
    change: Seconds | None = None

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        day.require_movement(2 * self.feeder + ARRIVAL)
        self._require_same_station(day, self.feeder)
        for call in self.calls():
            if not day.working.calls.stops[call]:
                raise replace(self, call=call)._refusal(
                    day, "{train} does not stop at {station}.", "{train}は{station}を通過します。"
                )
        advertised = day.working.baseline.connections.get((self.feeder, self.call), _USUAL_CHANGE)
        return replace(self, change=advertised if self.change is None else self.change)

    def calls(self) -> tuple[int, ...]:
        return self.call, self.feeder

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "{train} to wait at {station} for passengers from {feeder}",
            "{train} {station}で{feeder}の接続待ち",
            feeder=day.working.number(self.feeder),
        )

    def apply(self, working: WorkingTimetable) -> None:
        working.connections[self.feeder, self.call] = self.change or 0
