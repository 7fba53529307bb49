"""Incidents: what has gone wrong, and when it is expected to end."""

from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Self

from msgspec import Meta
from msgspec.structs import replace

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decision import (
    CallId,
    Decision,
    EventName,
    StationId,
    Time,
    event_id,
    register,
)
from rescheduling.traffic.layout import Layout
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wording import line_name, stretch
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


class Incident(Decision, frozen=True, kw_only=True):
    group = "incident"
    news = True
    until: Time
    since: Time | None = None  # now, unless given

    @property
    def start(self) -> int:
        return self.since or 0

    def completed(self, day: "Forecast") -> Self:
        since = day.now if self.since is None else self.since
        if self.until <= since:
            raise Refusal(
                "The expected end, {until}, must be after the start, {since}.",
                "終了見込み（{until}）は開始（{since}）より後にしてください。",
                until=clock(self.until),
                since=clock(since),
            )
        self.stations(day.working)
        return replace(self, since=since)

    def stations(self, working: WorkingTimetable) -> list[int]:
        """Where it is, in order along the line."""
        raise NotImplementedError

    def subject(self, working: WorkingTimetable) -> Text:
        """What and where, without the times."""
        raise NotImplementedError

    def describe(self, day: "Forecast") -> Text:
        return say(
            "{subject}, {since} to {until}",
            "{subject}　{since}〜{until}",
            subject=self.subject(day.working),
            since=clock(self.start),
            until=clock(self.until),
        )


class TrainIncident(Incident, frozen=True, kw_only=True):
    """Keeps one event of a train from happening before the expected end."""

    call: CallId

    @property
    def event_id(self) -> int:
        return 2 * self.call + DEPARTURE

    def completed(self, day: "Forecast") -> Self:
        day.require_movement(self.event_id)
        if day.log.seen.is_reported(self.event_id):
            raise Refusal(
                "{place} has been reported already. Correct the report, or choose a later call.",
                "{place}はすでに実績があります。実績を訂正するか、先の駅を選んでください。",
                place=day.working.place(self.call),
            )
        since = day.time_of(self.event_id) if self.since is None else self.since
        # It may end before the train could have left anyway, which is no mistake.
        since = max(0, min(since, self.until - 1))
        return Incident.completed(replace(self, since=since), day)

    def calls(self) -> tuple[int, ...]:
        return (self.call,)

    def stations(self, working: WorkingTimetable) -> list[int]:
        return [int(working.calls.station[self.call])]


@register
class LateTrain(TrainIncident, frozen=True, kw_only=True, tag="late_train"):
    """A train will not leave a call before `until`."""

    def subject(self, working: WorkingTimetable) -> Text:
        return say(
            "{train} delayed at {station}", "{train} {station}で遅延", **working.words(self.call)
        )


@register
class FailedTrain(TrainIncident, frozen=True, kw_only=True, tag="failed_train"):
    """A train cannot move until `until`: at a call or, with `event` arrival, on the way to it."""

    event: EventName = "departure"

    @property
    def event_id(self) -> int:
        return event_id(self.call, self.event)

    def subject(self, working: WorkingTimetable) -> Text:
        words = working.words(self.call)
        if self.event == "arrival":
            return say(
                "{train} failed before {station}", "{train} {station}手前で車両故障", **words
            )
        return say("{train} failed at {station}", "{train} {station}で車両故障", **words)


class LineIncident(Incident, frozen=True, kw_only=True):
    """Covers every section from `a` to `b`: one running line, or all of them."""

    a: StationId
    b: StationId
    line: str | None = None

    def completed(self, day: "Forecast") -> Self:
        self.lines(day.working.layout)
        return Incident.completed(self, day)

    def stations(self, working: WorkingTimetable) -> list[int]:
        return working.layout.path(self.a, self.b)

    def lines(self, layout: Layout) -> list[int]:
        found: list[int] = []
        for ends in pairwise(layout.path(self.a, self.b)):
            every = layout.lines_between[ends].values()
            found += every if self.line is None else [layout.line(*ends, self.line)]
        return found

    def where(self, layout: Layout) -> Text:
        between = stretch(layout, self.a, self.b)
        if self.line is None:
            return between
        return say(
            "{between} ({line})", "{between}（{line}）", between=between, line=line_name(self.line)
        )


@register
class Blockage(LineIncident, frozen=True, kw_only=True, tag="blockage"):
    """No train enters."""

    def subject(self, working: WorkingTimetable) -> Text:
        return say("{where} blocked", "{where} 不通", where=self.where(working.layout))


@register
class SpeedRestriction(LineIncident, frozen=True, kw_only=True, tag="speed_restriction"):
    """A train that enters a section takes at least its length at this speed."""

    kmh: Annotated[int, Meta(ge=5, le=400)]

    def subject(self, working: WorkingTimetable) -> Text:
        where = self.where(working.layout)
        return say(
            "{where} limited to {kmh} km/h", "{where} {kmh}km/h 徐行", where=where, kmh=self.kmh
        )


@register
class ClosedPlatform(Incident, frozen=True, kw_only=True, tag="closed_platform"):
    """No train takes the track. One that is on it may leave."""

    station: StationId
    track: str

    def completed(self, day: "Forecast") -> Self:
        self.closed_track(day.working.layout)
        return Incident.completed(self, day)

    def closed_track(self, layout: Layout) -> int:
        return layout.track(layout.station_index[self.station], self.track)

    def stations(self, working: WorkingTimetable) -> list[int]:
        return [working.layout.station_index[self.station]]

    def subject(self, working: WorkingTimetable) -> Text:
        return say(
            "{station} track {track} closed",
            "{station} {track}番線 使用停止",
            station=working.layout.station(self.station).name,
            track=self.track,
        )
