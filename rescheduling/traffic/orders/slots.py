"""Orders that move trains in the queues for tracks, lines and crossings."""

from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from msgspec import Meta

from rescheduling.railway.text import Text, say
from rescheduling.traffic.decision import CallId, EventName, Order, Time, event_id, register
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import TICKS, WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class GoFirst(Order, frozen=True, tag="go_first"):
    """Of two movements at one station that need the same platform or cross, this one goes first."""

    call: CallId
    event: EventName
    other: CallId
    other_event: EventName

    def completed(self, day: "Forecast") -> Self:
        if day.working.station(self.call) != day.working.station(self.other):
            raise Refusal(
                "The two are not at the same station.", "2本の列車は同じ駅ではありません。"
            )
        for call, event in ((self.call, self.event), (self.other, self.other_event)):
            # A train that starts here takes its platform from the sidings.
            starts = event == "arrival" and not day.working.schedules(2 * call)
            day.require_pending(event_id(call, "departure" if starts else event))
        return self

    def calls(self) -> tuple[int, ...]:
        return self.call, self.other

    def describe(self, day: "Forecast") -> Text:
        return say(
            "{train} to go before {other} at {station}",
            "{station}で{train}を{other}より優先",
            other=day.working.number(self.other),
            **day.working.words(self.call),
        )

    def apply(self, working: WorkingTimetable) -> None:
        ours, theirs = event_id(self.call, self.event), event_id(self.other, self.other_event)
        working.slots[theirs] = max(working.slots[theirs], working.slots[ours] + 1)


@register
class Resequence(Order, frozen=True, tag="resequence"):
    """Trains take every line, track and crossing in the order of these times, and use these tracks.

    It puts off no train: each still runs as soon as its turn allows.
    """

    events: tuple[Annotated[int, Meta(ge=0)], ...]  # twice a call's id, plus 1 for its departure
    times: tuple[Time, ...]
    tracks: tuple[tuple[CallId, str], ...] = ()
    stays: tuple[tuple[CallId, CallId], ...] = ()  # arrivals that wait at the platform to depart

    def completed(self, day: "Forecast") -> Self:
        if len(self.events) != len(self.times):
            raise Refusal("Each event needs one time.", "着発ごとに時刻を1つ指定してください。")
        day.working.checked(max(self.events, default=0) // 2)
        day.working.checked(max(map(max, self.stays), default=0))
        for call, track in self.tracks:
            day.working.layout.track(
                day.working.calls.station.item(day.working.checked(call)), track
            )
        return self

    def calls(self) -> tuple[int, ...]:
        return tuple(call for call, _ in self.tracks)

    def describe(self, day: "Forecast") -> Text:
        trains = np.unique(day.working.calls.train[np.array(self.events, np.intp) // 2])
        return say(
            "Run {n} trains in a new sequence, with {m} tracks set",
            "{n}本の運転順序を変更（番線指定{m}件）",
            n=len(trains),
            m=len(self.tracks),
        )

    def apply(self, working: WorkingTimetable) -> None:
        working.slots[np.array(self.events, np.intp)] = np.array(self.times, np.int64) * TICKS
        working.turns |= dict.fromkeys(self.stays, "stay")
        for call, track in self.tracks:
            working.tracks.pop(call, None)
            working.tracks[call] = working.layout.track(working.calls.station.item(call), track)

    def is_done(self, day: "Forecast") -> bool:
        return not day.pending[np.array(self.events, np.intp)].any()
