"""Fill in the stations that a train passes, from the patterns of the trains that stop at them."""

from collections import defaultdict
from itertools import pairwise
from statistics import median_low
from typing import TypeVar

from rescheduling.railway.derivation.distances import Distances, sample
from rescheduling.railway.derivation.journeys import Edge, Journey, by_pattern
from rescheduling.railway.service_time import MINUTE

_LONGEST_DETOUR = 1.6  # the way through the stations, over the distance as the crow flies
_AS_SHORT = 1.1  # a way that is no longer than this, over the shortest, may be the same line
_QUICKEST = 0.3  # an express's share of the stopping train's time
_QUICKEST_UNMAPPED = 0.4  # likewise, where there are no positions to confirm it
_LONG_HOP = 20 * MINUTE
_MANY_PASSES = 5
_LEAST_SAVING = 20  # seconds that a real express gains at each station that it passes

_Way = tuple[int, ...]
_Item = TypeVar("_Item")


def fill_passes(journeys: list[Journey], distances: Distances) -> set[Edge]:
    """Add the passes, and return the hops that run over another railway."""
    distances.time_soft_calls(journeys)
    patterns = by_pattern(journeys)
    ways = _Ways(patterns, distances)
    filled = []
    for pattern, alike in patterns.items():
        parts = [ways.between(a, b) for a, b in pairwise(pattern)]
        points = (*(point for part in parts for point in part[:-1]), pattern[-1])
        if len(points) == len(pattern):
            continue
        passes = [len(part) - 2 for part in parts]
        for journey in alike:
            journey.points = points
            journey.stops = _spread(journey.stops, passes, "")
            journey.served = _spread(journey.served, passes, False)
            journey.soft = _spread(journey.soft, passes, True)
            journey.arrivals = _spread(journey.arrivals, passes, 0)
            journey.departures = _spread(journey.departures, passes, 0)
        filled += alike
    distances.time_soft_calls(filled)
    return ways.outside


def _spread(column: list[_Item], passes: list[int], filler: _Item) -> list[_Item]:
    spread = []
    for item, count in zip(column, [*passes, 0], strict=True):
        spread.append(item)
        if count:
            spread += [filler] * count
    return spread


class _Ways:
    """The points that lie along each hop. A hop and its reverse go the same way."""

    def __init__(self, patterns: dict[_Way, list[Journey]], distances: Distances) -> None:
        self.outside: set[Edge] = set()
        self._distances = distances
        self._ends = {point for pattern in patterns for point in (pattern[0], pattern[-1])}
        self._found: dict[Edge, _Way] = {}
        # For each hop, with its lower point first: the times that trains take by each way.
        self._times: dict[Edge, dict[_Way, list[int]]] = {
            (min(hop), max(hop)): defaultdict(list) for p in patterns for hop in pairwise(p)
        }
        self._beyond: dict[Edge, set[int]] = defaultdict(set)  # the calls before and after it
        for pattern, alike in patterns.items():
            self._learn(pattern, sample(alike))
            for call, hop in enumerate(pairwise(pattern)):
                self._beyond[min(hop), max(hop)].update(pattern[max(0, call - 1) : call + 3])

    def _learn(self, pattern: _Way, journeys: list[Journey]) -> None:
        own = {(min(hop), max(hop)) for hop in pairwise(pattern)}
        for first, a in enumerate(pattern):
            seen = {a}
            for last, b in enumerate(pattern[first + 1 :], first + 1):
                if b in seen:
                    break
                seen.add(b)
                edge = (a, b) if a < b else (b, a)
                if edge not in self._times:
                    continue
                if edge in own and last > first + 1:
                    # One train goes both ways between them, so this is a ring.
                    self._found[edge] = edge
                way = pattern[first : last + 1]
                times = (j.arrivals[last] - j.departures[first] for j in journeys)
                self._times[edge][way if a < b else way[::-1]].extend(times)

    def between(self, a: int, b: int) -> _Way:
        if a > b:
            return self.between(b, a)[::-1]
        if (a, b) not in self._found:
            self._found[a, b] = (a, b)  # so that patterns which disagree cannot recurse for ever
            self._found[a, b] = self._choose((a, b))
        return self._found[a, b]

    def _choose(self, hop: Edge) -> _Way:
        times = {way: median_low(taken) for way, taken in self._times[hop].items()}
        direct = times.pop(hop)
        ways = [way for way, taken in times.items() if self._is_along(way, direct, taken)]
        if not ways:
            return hop
        fullest = max(ways, key=len)
        if _is_another_railway(self._times[hop][hop], times[fullest], len(fullest) - 2):
            self.outside |= {hop, hop[::-1]}
            return hop
        whole = [
            (*(point for a, b in pairwise(way) for point in self.between(a, b)[:-1]), hop[1])
            for way in ways
        ]
        usable = [
            way
            for way in whole
            if len(set(way)) == len(way) and self.outside.isdisjoint(pairwise(way))
        ]
        # Across a ring both ways may be believable: go on as the train was going, by the shorter.
        usable = [way for way in usable if self._beyond[hop].isdisjoint(way[1:-1])] or usable
        limit = _AS_SHORT * min(map(self._metres, usable), default=0)
        return max((way for way in usable if self._metres(way) <= limit), key=len, default=hop)

    def _metres(self, way: _Way) -> int:
        return sum(self._distances.metres(a, b) for a, b in pairwise(way))

    def _is_along(self, way: _Way, direct: int, stopping: int) -> bool:
        """Whether a train that takes `direct` seconds could be running through these points."""
        if len(way) == 3 and way[1] in self._ends and direct < 0.7 * stopping - 2 * MINUTE:
            return False  # the third side of a triangle, with a terminus at its tip
        crow = self._distances.direct(way[0], way[-1])
        if crow is None:
            return direct >= _QUICKEST_UNMAPPED * stopping
        return direct >= _QUICKEST * stopping and self._metres(way) <= _LONGEST_DETOUR * crow


def _is_another_railway(times: list[int], stopping: int, passes: int) -> bool:
    """A long hop that gains nothing by not stopping is making stops that we cannot see."""
    direct = median_low(times)
    if direct < _LONG_HOP:
        return False
    if passes >= _MANY_PASSES:
        return direct > stopping - _LEAST_SAVING * passes and max(times) >= stopping
    return direct > 1.5 * stopping
