"""The door for train reports. In any order and any number, they do no harm."""

import datetime
from collections.abc import Iterable
from typing import Any, NamedTuple

import msgspec
import numpy as np
from msgspec import Struct

from rescheduling.railway.service_time import HOUR, MINUTE, clock, to_seconds
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.arrays import NONE, UNKNOWN
from rescheduling.traffic.decision import LATEST, CallId, EventName, event_id
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import Entry
from rescheduling.traffic.observations import Reports, Source
from rescheduling.traffic.reading import convert, read_time
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wire import RefusedReport
from rescheduling.traffic.wording import event_name

_CLOCK_SKEW = MINUTE
_EARLIEST = HOUR  # a train that seems earlier than this is another day's, or another train


class Report(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A train has arrived or departed, or is expected to. Give `call`, or `train` and `station`."""

    call: CallId | None = None
    train: str | None = None
    station: str | None = None  # a platform's own id gives the track too
    event: EventName
    # Seconds, HH:MM:SS or an ISO instant. Null takes back an estimate or, if typed, a report.
    time: int | str | None
    track: str | None = None
    estimate: bool = False


class Intake(NamedTuple):
    entries: list[Entry]
    accepted: int
    repeated: int  # those that changed nothing
    refused: list[RefusedReport]


class _Row(NamedTuple):
    time: int | None
    track: int


def take_reports(
    day: Forecast,
    reports: Iterable[Any],
    *,
    typed: bool,
    sampled: bool = False,
    shown: Forecast | None = None,
) -> Intake:
    """A feed's first word on an event stands. Only a person, who types, can correct it.

    A `sampled` feed tells of only some movements, so no train is late for want of its report.
    A report with no track takes that of `shown`, a recent forecast with the same orders.
    """
    door, refused, count = _Door(day, shown or day, Source.PERSON if typed else Source.FEED), [], 0
    for index, raw in enumerate(reports):
        count += 1
        try:
            door.take(raw if isinstance(raw, Report) else convert(raw, Report))
        except Refusal as refusal:
            refused.append(RefusedReport(index, refusal.reason))
    accepted = len(door.facts) + len(door.estimates)
    return Intake(door.entries(sampled), accepted, count - accepted - len(refused), refused)


class _Door:
    def __init__(self, day: Forecast, shown: Forecast, source: Source) -> None:
        self.day, self.shown, self.source, self.seen = day, shown, source, day.log.seen
        self.facts: dict[int, _Row] = {}
        self.estimates: dict[int, _Row] = {}
        # The reported time of each of the network's events, with this batch's so far.
        visits = day.visits
        reported = visits.moves & self.seen.reported(visits.call_event)
        self.known = np.where(reported, self.seen.time[visits.call_event], UNKNOWN)

    def take(self, report: Report) -> None:
        day, time = self.day, self._time(report)
        call = self._call(report, time)
        event, track = event_id(call, report.event), self._track(report, call)
        if report.estimate and time is None:
            if self.seen.source[event] == Source.ESTIMATE:
                self.estimates[event] = _Row(None, NONE)
            return
        if not day.moving[event] and day.moving[event ^ 1]:
            return  # feeds also report an arrival at the first call and a departure from the last
        day.require_movement(event)
        place = day.visits.event_of.item(event)
        if self.known[place] != UNKNOWN and (report.estimate or self.source == Source.FEED):
            return
        if time is None:
            if self.known[place] != UNKNOWN or self.seen.source[event] == Source.ESTIMATE:
                self.facts[event], self.known[place] = _Row(None, NONE), UNKNOWN
            return
        same = self.seen.time[event] == time and track in (NONE, self.seen.track[event])
        if report.estimate:
            # Orders rest on an assumed time. Only word that the train is still to come moves it.
            settled = self.seen.source[event] == Source.ASSUMED and time < self.seen.settled
            if not (settled or (same and self.seen.source[event] == Source.ESTIMATE)):
                self.estimates[event] = _Row(time, track)
        elif not (same and self.seen.source[event] == self.source):
            self._require_possible(place, time)
            same_visit = day.visits.event_of[event ^ 1] == place ^ 1
            if track == NONE and not (same_visit and event ^ 1 in self.facts):
                # It was where the forecast had it, and must stay there whatever is forecast later.
                track = self.shown.visit_tracks.item(place // 2)
            self.facts[event], self.known[place] = _Row(time, track), time
            self.estimates.pop(event, None)

    def _time(self, report: Report) -> int | None:
        plan, time = self.day.working.baseline.plan, report.time
        if time is None and self.source == Source.FEED and not report.estimate:
            raise Refusal("A report needs a time.", "実績には時刻が必要です。")
        if isinstance(time, str) and "T" in time:
            instant = convert(time, datetime.datetime)
            if instant.tzinfo is None:
                raise Refusal(
                    "{time} needs a time zone.", "{time} にはタイムゾーンが必要です。", time=time
                )
            time = to_seconds(instant, plan.date, plan.timezone)
        elif isinstance(time, str):
            time = read_time(time, self.day.now)
        if time is not None and not 0 <= time <= LATEST:
            raise Refusal(
                "That time is not in this service day.", "この運転日の時刻ではありません。"
            )
        return time

    def _call(self, report: Report, time: int | None) -> int:
        if report.call is not None:
            return self.day.working.checked(report.call)
        if report.train is None or report.station is None:
            raise Refusal(
                "A report needs a call, or a train and a station.",
                "実績には call、または train と station が必要です。",
            )
        return self.day.log.book.directory.call(report.train, report.station, near=time)

    def _track(self, report: Report, call: int) -> int:
        working = self.day.working
        if report.track is None:
            named = report.station
            return self.day.log.book.directory.platform(call, named) if named else NONE
        station = working.calls.station.item(call)
        return working.layout.track(station, report.track) - working.layout.first_track.item(
            station
        )

    def _require_possible(self, place: int, time: int) -> None:
        day, visits = self.day, self.day.visits
        call = visits.call.item(place // 2)
        words = day.working.words(call) | {"time": clock(time, exact=True)}
        if time > day.now + _CLOCK_SKEW:
            raise Refusal(
                "{train} cannot have been at {station} at {time}: it is only {now}.",
                "{train} {station} {time}は未来の時刻です。現在は{now}です。",
                now=clock(day.now, exact=True),
                **words,
            )
        if time < visits.planned[place] - _EARLIEST:
            raise Refusal(
                "{train} at {station} at {time} would be over an hour early. Check the train.",
                "{train} {station} {time}は1時間以上の早発着になります。列車を確認してください。",
                **words,
            )
        for other, earlier in self._neighbours(place):
            if self.known[other] > time if earlier else self.known[other] < time:
                raise Refusal(
                    "{train} at {station} at {time} would run backwards: {other} was at {then}.",
                    "{train} {station} {time}は時刻が逆転します。{other}の実績は{then}です。",
                    other=day.working.place(visits.call.item(other // 2)),
                    then=clock(self.known.item(other), exact=True),
                    **words,
                )

    def _neighbours(self, place: int) -> list[tuple[int, bool]]:
        """The reports nearest to an event in its formations' days, and whether each is before."""
        visits, found = self.day.visits, []
        run = visits.run.item(place // 2)
        for events in self.day.network.events_with(run):
            reported = np.flatnonzero(self.known[events] != UNKNOWN)
            position = int(np.argmax(events == place))
            before, after = reported[reported < position], reported[reported > position]
            found += [(events.item(each), True) for each in before[-1:]]
            found += [(events.item(each), False) for each in after[:1]]
        return found

    def entries(self, sampled: bool) -> list[Entry]:
        entries: list[Entry] = []
        for rows, source in ((self.estimates, Source.ESTIMATE), (self.facts, self.source)):
            if rows:
                times, tracks = zip(*rows.values(), strict=True)
                columns = {"events": list(rows), "times": times, "tracks": tracks}
                about = {"source": source.name.lower(), "sampled": sampled}
                content = msgspec.convert(columns | about, Reports)
                words = self._describe() if source == Source.PERSON else Text.same("")
                entries.append(
                    Entry(self.day.log.revision + len(entries) + 1, self.day.now, content, words)
                )
        return entries

    def _describe(self) -> Text:
        def describe(event: int, time: int | None) -> Text:
            return say(
                "Report of {event} of {train} at {station} taken back"
                if time is None
                else "Reported {event} of {train} at {station}: {time}",
                "{train} {station}{event}の実績を取消"
                if time is None
                else "実績入力：{train} {station} {time}{event}",
                event=event_name(event),
                time=clock(time or 0, exact=True),
                **self.day.working.words(event // 2),
            )

        return listed((describe(event, row.time) for event, row in self.facts.items()), "; ", "／")
