"""Orders that say which train goes first, and on which track or line."""

from itertools import pairwise
from typing import TYPE_CHECKING, Self

import numpy as np
from msgspec.structs import replace

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, Order, StationId, Time, register
from rescheduling.traffic.incidents import Blockage
from rescheduling.traffic.orders.base import CallOrder
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wording import line_name, stretch
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class ChangeSequence(CallOrder, frozen=True, tag="change_sequence"):
    """Sends a train from a call just ahead of `other`, or just `behind` it.

    That holds as far as `until`, or while they run alike. On a single line, `other` may be the
    departure from the far end.
    """

    other: CallId
    behind: bool = False
    until: StationId | None = None

    @property
    def _in_turn(self) -> tuple[int, int]:
        return (self.other, self.call) if self.behind else (self.call, self.other)

    def completed(self, day: "Forecast") -> Self:
        calls = day.working.calls
        for call in self.calls():
            day.require_movement(2 * call + DEPARTURE)
            day.require_pending(2 * call + DEPARTURE)
        if calls.train[self.call] == calls.train[self.other]:
            raise self._refusal(day, "{train} cannot pass itself.", "{train}は同じ列車です。")
        if calls.line[self.call] == NONE or calls.line[self.call] != calls.line[self.other]:
            self._require_same_station(day, self.other)
        return self

    def calls(self) -> tuple[int, ...]:
        return self.call, self.other

    def describe(self, day: "Forecast") -> Text:
        first, second = self._in_turn
        return say(
            "{train} to leave {station} ahead of {second}",
            "順序変更：{train}は{station}を{second}より先発",
            second=day.working.number(second),
            **day.working.words(first),
        )

    def apply(self, working: WorkingTimetable) -> None:
        until = working.layout.station_index[self.until] if self.until else None
        working.put_beside(self.call, self.other, behind=self.behind, until=until)
        for first, second in (self._in_turn, *working.shared_hops(*self._in_turn, until)):
            working.precedences.discard((second, first))
            working.precedences.add((first, second))

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        """The overtake must take place here, and not be forced back to an earlier station."""
        first, second = (2 * call + ARRIVAL for call in self._in_turn)
        line = after.working.calls.line
        if not (after.moving[first] and after.moving[second]):
            return
        follows = line[self.call - 1] == line[self.other - 1] != NONE
        was_behind = before.times[first] > before.times[second]
        if follows and was_behind and after.times[first] < after.times[second]:
            raise self._refusal(
                after,
                "{first} cannot pass {second} at {station}: there is no free track to pass on, "
                "so they would be in a deadlock.",
                "{station}には待避できる番線がなく、{first}は{second}を追い越せません（デッドロック）。",
                first=after.working.number(first // 2),
                second=after.working.number(second // 2),
            )


@register
class ChangeTrack(CallOrder, frozen=True, tag="change_track"):
    """Gives a call another track. A formation that turns there keeps it for its next train."""

    track: str

    def completed(self, day: "Forecast") -> Self:
        working = day.working
        arrives = self.call > 0 and working.runs[self.call - 1]
        day.require_pending(self.arrival if arrives else self.departure)
        station = working.calls.station.item(self.call)
        track = working.layout.track(station, self.track)
        neighbour = working.calls.station.item(self.call + (-1 if arrives else 1))
        routed = working.baseline.platforms(station, neighbour, starting=not arrives)
        if track not in (*routed, day.ordered_track(self.call)):
            raise self._refusal(
                day,
                "{train} cannot use track {track} at {station}: no route joins it to {neighbour}.",
                "{station}の{track}番線には{neighbour}方の進路がなく、{train}は使用できません。",
                track=self.track,
                neighbour=working.layout.stations[neighbour].name,
            )
        return self

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "{train} to use track {track} at {station}, not {old}",
            "{train} {station}の着発線を{old}番線から{track}番線に変更",
            track=self.track,
            old=day.working.layout.tracks[day.ordered_track(self.call)].id,
        )

    def apply(self, working: WorkingTimetable) -> None:
        working.tracks.pop(self.call, None)
        station = working.calls.station.item(self.call)
        working.tracks[self.call] = working.layout.track(station, self.track)

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        there = after.moving[self.arrival] or after.moving[self.departure]
        present = after.working.layout.tracks[after.ordered_track(self.call)].id
        if there and present != self.track:
            raise self._refusal(
                after,
                "The formation for {train} is on track {present} at {station} already.",
                "{train}の編成はすでに{station}の{present}番線に入線しています。",
                present=present,
            )


@register
class SingleLine(Order, frozen=True, tag="single_line"):
    """Works both ways from `a` to `b` over one line, with a crossover at every station.

    `line` may be left out where a blockage leaves just one open.
    """

    a: StationId
    b: StationId
    until: Time
    line: str | None = None
    hops: tuple[tuple[int, str], ...] = ()  # each hop that changes its line, and to which

    settled = ("hops",)

    def completed(self, day: "Forecast") -> Self:
        day.require_future(self.until)
        calls, hops = day.working.calls, []
        due = day.working.runs & ~day.happened[DEPARTURE::2] & (calls.departure < self.until)
        for ends in pairwise(day.working.layout.path(self.a, self.b)):
            lines, line = day.working.layout.lines_between[ends], self._open_line(day, *ends)
            others = [index for name, index in lines.items() if name != line]
            hops += [(hop, line) for hop in where(due & np.isin(calls.line, others)).tolist()]
        # A train that would not get its turn until the end may as well keep its own line.
        trial = day.with_order(replace(self, hops=tuple(hops)))
        hops = [hop for hop in hops if trial.time_of(2 * hop[0] + DEPARTURE) < self.until]
        if not hops:
            raise Refusal(
                "No train would change its line before {until}.",
                "{until}までに線路を変更する列車はありません。",
                until=clock(self.until),
            )
        return replace(self, hops=tuple(hops))

    def _open_line(self, day: "Forecast", a: int, b: int) -> str:
        layout = day.working.layout
        shut = {
            line
            for incident in day.log.incidents.values()
            if isinstance(incident, Blockage) and incident.until > day.now
            if incident.start < self.until
            for line in incident.lines(layout)
        }
        lines = layout.lines_between[a, b]
        if self.line is not None:
            lines = {self.line: layout.line(a, b, self.line)}
        open_lines = [name for name, line in lines.items() if line not in shut]
        between = stretch(layout, layout.stations[a].id, layout.stations[b].id)
        if not open_lines:
            raise Refusal("{between} is blocked.", "{between}は不通です。", between=between)
        if len(open_lines) > 1:
            raise Refusal(
                "{between} has more than one open line. Say which to use: {lines}.",
                "{between}には使用できる線路が複数あります。指定してください：{lines}",
                between=between,
                lines=", ".join(open_lines),
            )
        return open_lines[0]

    def is_done(self, day: "Forecast") -> bool:
        return self.until <= day.now

    def calls(self) -> tuple[int, ...]:
        return tuple(hop for hop, _ in self.hops)

    def describe(self, day: "Forecast") -> Text:
        return say(
            "Work {between} both ways over the {line} until {until}",
            "{between} {line}で{until}まで単線運転",
            between=stretch(day.working.layout, self.a, self.b),
            line=line_name(self.hops[0][1]),
            until=clock(self.until),
        )

    def apply(self, working: WorkingTimetable) -> None:
        for hop, line in self.hops:
            a, b = working.calls.station[hop : hop + 2].tolist()
            working.calls.line[hop] = working.layout.line(a, b, line)
