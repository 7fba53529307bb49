"""Which way each train goes at each stop, as far as records with no timetable show it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rescheduling.punctuality.records import Recorded
from rescheduling.traffic.arrays import NONE, Ints

Pattern = tuple[int, ...]  # a train's stops


class Ways(NamedTuple):
    """By visit."""

    behind: Ints  # the neighbouring stop from which it comes, even if it passed that; or NONE
    ahead: Ints
    way: Ints  # the same for trains that go the same way there


def patterns_of(day: Recorded) -> list[Pattern]:
    stops = day.stop.tolist()
    return [tuple(stops[first:end]) for first, end in pairwise(day.starts.tolist())]


def ways_of(day: Recorded) -> Ways:
    patterns = patterns_of(day)
    tables = _tabulate(frozenset(patterns))
    return Ways(*np.concatenate([tables[each] for each in patterns], axis=1))


@lru_cache(maxsize=8)
def _tabulate(patterns: frozenset[Pattern]) -> dict[Pattern, Ints]:
    passed, sides, ends = _passed(patterns), _Sides(), {}
    for pattern in sorted(patterns, key=lambda each: (-len(each), each)):
        hops = [passed[hop] for hop in pairwise(pattern)]
        behind, ahead = [NONE, *(hop[-2] for hop in hops)], [*(hop[1] for hop in hops), NONE]
        ends[pattern] = behind, ahead
        for stop, came, goes in zip(pattern, behind, ahead, strict=True):
            if NONE not in (came, goes):
                sides.oppose((stop, came), (stop, goes))
    tables = {}
    for pattern, (behind, ahead) in ends.items():
        way = [
            sides.of((stop, came)) if came != NONE else sides.of((stop, goes)) ^ 1
            for stop, came, goes in zip(pattern, behind, ahead, strict=True)
        ]
        tables[pattern] = np.array([behind, ahead, way], np.int32)
    return tables


def _passed(patterns: Iterable[Pattern]) -> dict[tuple[int, int], Pattern]:
    """For each hop, the stops along it: those of the train that calls at most on the way."""
    passed: dict[tuple[int, int], Pattern] = {
        hop: hop for each in patterns for hop in pairwise(each)
    }
    onward = defaultdict(set)
    for start, end in passed:
        onward[start].add(end)
    for pattern in sorted(patterns):
        for first, start in enumerate(pattern):
            if len(onward[start]) < 2:
                continue
            for last in range(first + 2, len(pattern)):
                hop, way = (start, pattern[last]), pattern[first : last + 1]
                if pattern[last] in way[:-1]:
                    break
                # On a ring, a train that has gone the long way round is next about to close it.
                ring = (
                    pattern[last + 1 : last + 2] == (start,)
                    or pattern[first - 1 : first] == way[-1:]
                )
                if hop in passed and len(way) > len(passed[hop]) and not ring:
                    passed[hop] = way
    return passed


class _Sides:
    """Each stop's neighbours, in two opposite sides for each line through it."""

    def __init__(self) -> None:
        self._side: dict[tuple[int, int], int] = {}  # opposite sides differ in their last bit
        self._members: dict[int, list[tuple[int, int]]] = {}

    def of(self, neighbour: tuple[int, int]) -> int:
        if neighbour not in self._side:
            self._side[neighbour] = side = 2 * len(self._side)
            self._members[side // 2] = [neighbour]
        return self._side[neighbour]

    def oppose(self, one: tuple[int, int], other: tuple[int, int]) -> None:
        ours, theirs = self.of(one), self.of(other)
        if ours // 2 != theirs // 2:
            for each in self._members.pop(theirs // 2):
                self._side[each] = ours ^ (self._side[each] == theirs)
                self._members[ours // 2].append(each)
