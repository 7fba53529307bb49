"""Who is on each running line and at each platform, and when the next train may follow."""

from collections import Counter, deque
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from rescheduling.recovery.rehearsal.legs import Leg, Standing
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, where
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import ClosedPlatform
from rescheduling.traffic.orders import Resequence

Moment = tuple[int, int]
"""When something happened, and when the plan had it."""


@dataclass(slots=True)
class Line:
    room: int
    single: bool = False
    trains: deque[Leg] = field(default_factory=deque)
    claims: int = 0  # by trains that are on it, or past the last loop before it
    heading: int = NONE  # the station that they make for
    entered: Moment = (UNKNOWN, NEVER)
    left: Moment = (UNKNOWN, NEVER)


def after(earlier: Moment, rule: int, planned: int) -> int:
    """The plan may keep two trains closer than the rule does."""
    gap = planned - earlier[1]
    return earlier[0] + (gap if 0 <= gap < rule else rule)


class Occupation:
    def __init__(self, day: Forecast) -> None:
        working, calls = day.working, day.working.calls
        self.layout, self.rules = working.layout, working.rules
        self.station: list[int] = calls.station.tolist()
        self.line: list[int] = calls.line.tolist()
        self.track: list[int] = calls.track.tolist()  # the one that each call is meant to have
        for call, track in working.tracks.items():
            self.track[call] = track
        orders = (entry.content for entry in day.log.in_force.values())
        loose = {call for each in orders if isinstance(each, Resequence) for call in each.calls()}
        self._pinned = working.tracks.keys() - loose
        self._platforms = cache(working.baseline.platforms)
        self.lines = [Line(room) for room in working.baseline.room.tolist()]
        hops = where(calls.line != NONE)
        rising = calls.station[hops] < calls.station[hops + 1]
        for line in np.intersect1d(calls.line[hops[rising]], calls.line[hops[~rising]]).tolist():
            self.lines[line].single = True
        self.holders: list[list[Leg | Standing]] = [[] for _ in self.layout.tracks]
        self.vacated: list[Moment] = [(UNKNOWN, NEVER)] * len(self.layout.tracks)
        self.stabled: Counter[int] = Counter()  # formations, by station
        self._bound_for: dict[int, list[tuple[Leg, int]]] = {}  # by loop: who comes, from where
        self._closed = [
            (each.closed_track(self.layout), each.start, each.until)
            for each in day.log.incidents.values()
            if isinstance(each, ClosedPlatform)
        ]

    def choices(self, call: int, *, starting: bool) -> list[int]:
        if call in self._pinned:
            return [self.track[call]]
        neighbour = self.station[call + 1 if starting else call - 1]
        return self._platforms(self.station[call], neighbour, starting=starting)

    def free_at(self, track: int, planned: int, now: int) -> int:
        if self.holders[track]:
            return NEVER
        time = max(now, after(self.vacated[track], self.rules.track_reuse, planned))
        for closed, since, until in self._closed:
            if closed == track and since <= time < until:
                time = until
        return time

    def vacate(self, track: int, holder: Leg | Standing, moment: Moment) -> None:
        self.holders[track].remove(holder)
        self.vacated[track] = moment

    def has_room(self, standing: Standing, besides: int = 0) -> bool:
        room = self.layout.stations[standing.station].stabling - besides
        return self.stabled[standing.station] + len(standing.formations) <= room

    def _way_to_loop(self, leg: Leg, call: int) -> range:
        """The hops over single track up to the next station at which trains can meet."""
        end = call + 1
        while end < leg.last and len(self.layout.tracks_at[self.station[end]]) < 2:
            if self.line[end] == NONE or not self.lines[self.line[end]].single:
                break
            end += 1
        return range(call, end)

    def is_clear(self, leg: Leg, call: int) -> bool:
        """Whether a train can go as far as the next loop, and shut nobody in."""
        for hop in (hops := self._way_to_loop(leg, call)):
            line = self.lines[self.line[hop]]
            if line.claims and line.heading != self.station[hop + 1]:
                return False
        loop, behind = self.station[hops.stop], self.station[hops.stop - 1]
        coming = sum(origin == behind for _, origin in self._bound_for.get(loop, ()))
        tracks = {*self.choices(hops.stop, starting=False), self.track[hops.stop]}
        usable = sum(not self._faces(track, leg, loop, behind) for track in tracks)
        beyond = self.line[hops.stop] if hops.stop < leg.last else NONE
        if beyond != NONE and self.lines[beyond].single:
            # One track is kept for a train the other way.
            everyone = self.layout.tracks_at[loop].values()
            alike = sum(self._faces(t, leg, loop, self.station[hops.stop + 1]) for t in everyone)
            usable = min(usable, max(len(everyone) - 1, 1) - alike)
        return usable > coming or (hops.stop < leg.last and beyond == NONE)

    def _faces(self, track: int, leg: Leg, loop: int, towards: int) -> bool:
        """Whether what stands on a track is to leave towards a neighbour, and not with `leg`."""
        for holder in self.holders[track]:
            onward = holder if isinstance(holder, Leg) else holder.onward
            if onward and all(each.onward is not onward for each in leg.brings):
                hops = range(onward.first, onward.last)
                if any((self.station[h], self.station[h + 1]) == (loop, towards) for h in hops):
                    return True
        return False

    def claim(self, leg: Leg, call: int) -> None:
        leg.claimed = (hops := self._way_to_loop(leg, call)).stop
        for hop in hops:
            line = self.lines[self.line[hop]]
            line.claims, line.heading = line.claims + 1, self.station[hop + 1]
        loop, behind = self.station[hops.stop], self.station[hops.stop - 1]
        self._bound_for.setdefault(loop, []).append((leg, behind))

    def give_up(self, leg: Leg, hop: int) -> None:
        self.lines[self.line[hop]].claims -= 1
        coming = self._bound_for.get(self.station[hop + 1], [])
        coming[:] = (each for each in coming if each[0] is not leg)
