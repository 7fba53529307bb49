"""A station's tracks: for each direction, the most that the plan uses at once."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from rescheduling.railway.derivation.draft import Stop
from rescheduling.railway.derivation.journeys import Edge, Point
from rescheduling.railway.derivation.stands import Stand
from rescheduling.railway.derivation.throats import Part, Throat
from rescheduling.railway.plan import Rules, Track


@dataclass(slots=True, eq=False)
class _Track:
    name: str = ""  # only if the source names it
    free_from: int = -(10**9)
    approaches: set[int] = field(default_factory=set)


class _Pool(NamedTuple):
    """The stands that draw on one set of tracks."""

    part: Part
    end: bool | None  # that they come in by; None at a terminus and on single track


class Tracks:
    def __init__(
        self,
        points: list[Point],
        throats: dict[Edge, Throat],
        single: set[Edge],
        stops: Mapping[str, Stop],
        rules: Rules,
    ) -> None:
        self._points, self._throats, self._single, self._rules = points, throats, single, rules
        self._platform = {"": "", **{stop.id: stop.platform for stop in stops.values()}}
        self._neighbours: dict[Part, set[int]] = defaultdict(set)
        ends: dict[Part, set[bool]] = defaultdict(set)
        self._double: set[Part] = set()
        for (point, neighbour), (part, end) in throats.items():
            self._neighbours[part].add(neighbour)
            ends[part].add(end)
            if (point, neighbour) not in single:
                self._double.add(part)
        self._termini = {part for part in ends if len(ends[part]) == 1}

    def lay(self, stands: list[Stand], turnback: bool) -> tuple[tuple[Track, ...], dict[str, str]]:
        """Put one station's stands on tracks. Returns those, and the usual track of each stop."""
        ways = [self._way(stand) for stand in stands]
        pool_of = {way: self._pool(way) for way in set(ways)}
        queues: dict[_Pool, list[Stand]] = defaultdict(list)
        for stand, way in zip(stands, ways, strict=True):
            queues[pool_of[way]].append(stand)
        arrivals = Counter((stand.since, stand.came_from) for stand in stands)

        def needs_free_by(stand: Stand) -> int:
            """A track is reused in the same second only if no train then waits on the arrival."""
            alone = arrivals[stand.since, stand.came_from] == 1
            safe = stand.dwells and alone and (stand.point, stand.came_from) not in self._single
            return stand.since if safe else stand.since - 1

        named: dict[str, _Track] = {}
        pools = {}
        for pool, queue in sorted(queues.items()):
            names = Counter(self._platform[stand.stop] for stand in queue).most_common()
            tracks = [named.setdefault(name, _Track(name)) for name, _ in names if name]
            most = _most_at_once([(needs_free_by(stand), stand.until) for stand in queue])
            # Double track ends in a track for each of its lines.
            most = max(most, 2 if pool.part in self._termini & self._double else 1)
            pools[pool] = tracks + [_Track() for _ in range(most - len(tracks))]

        chosen, seen = [], Counter[_Pool]()
        for stand, way in zip(stands, ways, strict=True):
            pool = pool_of[way]
            seen[pool] += 1
            tracks, free_by = pools[pool], needs_free_by(stand)
            free = [track for track in tracks if track.free_from <= free_by]
            if not free:
                tracks.append(track := _Track())
            elif len(free) == 1:
                track = free[0]
            else:
                behind = queues[pool][seen[pool] : seen[pool] + 1]
                track = self._choose(stand, way, pool, tracks, free, behind)
            track.free_from = stand.until
            chosen.append(track)
        self._open_approaches(pools, turnback)
        return self._finish(stands, chosen, pools)

    def _way(self, stand: Stand) -> Throat:
        """The throat that a stand comes in by, or would have if it had not started here."""
        if stand.came_from is not None:
            return self._throats[stand.point, stand.came_from]
        assert stand.goes_to is not None
        part, end = self._throats[stand.point, stand.goes_to]
        return Throat(part, not end)

    def _pool(self, way: Throat) -> _Pool:
        shared = way.part in self._termini or way.part not in self._double
        return _Pool(way.part, None if shared else way.end)

    def _choose(
        self,
        stand: Stand,
        way: Throat,
        pool: _Pool,
        tracks: list[_Track],
        free: list[_Track],
        behind: list[Stand],
    ) -> _Track:
        if name := self._platform[stand.stop]:
            for track in free:
                if track.name == name:
                    return track
        if pool.part in self._termini:
            return min(free, key=lambda track: track.free_from)
        main = tracks[way.end if pool.end is None else 0]
        turns = stand.came_from == stand.goes_to or None in (stand.came_from, stand.goes_to)
        overtaken = pool.end is not None and any(o.until <= stand.until + 1 for o in behind)
        journey, call = stand.journey, stand.call
        on_fast_line = call > 0 and (journey.lines[call - 1] or "").endswith(" 2")
        aside = turns or overtaken or (on_fast_line and not journey.served[call])
        rested = stand.since - self._rules.track_reuse
        return min(free, key=lambda track: ((track is main) == aside, track.free_from > rested))

    def _open_approaches(self, pools: dict[_Pool, list[_Track]], turnback: bool) -> None:
        """A track serves its own direction; with the crossovers of a turnback, both."""
        for (part, end), tracks in pools.items():
            neighbours = {
                neighbour
                for neighbour in self._neighbours[part]
                if turnback
                or end in (None, self._throats[part[0], neighbour].end)
                or (part[0], neighbour) in self._single
            }
            for track in tracks:
                track.approaches |= neighbours

    def _finish(
        self, stands: list[Stand], chosen: list[_Track], pools: dict[_Pool, list[_Track]]
    ) -> tuple[tuple[Track, ...], dict[str, str]]:
        tracks = list(dict.fromkeys(track for pool in pools.values() for track in pool))
        taken = {track.name for track in tracks}
        numbers = (str(number) for number in count(1) if str(number) not in taken)
        for track in tracks:
            track.name = track.name or next(numbers)
        for stand, track in zip(stands, chosen, strict=True):
            stand.journey.tracks[stand.call] = track.name
            if stand.onward:
                stand.onward.tracks[0] = track.name
        uses = Counter(
            (s.journey.stops[s.call], t.name) for s, t in zip(stands, chosen, strict=True)
        )
        uses.update((s.stop, t.name) for s, t in zip(stands, chosen, strict=True) if s.onward)
        platforms = {stop: name for (stop, name), _ in reversed(uses.most_common()) if stop}
        platforms |= {s: self._platform[s] for s in platforms if self._platform[s] in taken - {""}}
        if len(platforms) == 1 and not any(self._platform[stop] for stop in platforms):
            platforms = {}  # the one stop is the whole station

        sides = [{self._points[point].site.id for point in track.approaches} for track in tracks]
        everywhere = set().union(*sides)
        laid = [
            Track(track.name, () if side == everywhere else tuple(sorted(side)))
            for track, side in zip(tracks, sides, strict=True)
        ]
        laid.sort(key=lambda track: (len(track.id), track.id))
        return tuple(laid), dict(sorted(platforms.items()))


def _most_at_once(spans: list[tuple[int, int]]) -> int:
    held: list[int] = []
    for free_by, until in spans:
        if held and held[0] <= free_by:
            heapq.heapreplace(held, until)
        else:
            heapq.heappush(held, until)
    return len(held)
