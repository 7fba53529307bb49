"""What each formation really does: the runs that it can reach, and where it rests between them."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rescheduling.railway.plan import Then
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN
from rescheduling.traffic.baseline import Stint
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.working import TICKS, WorkingTimetable


class Run(NamedTuple):
    """An unbroken movement of one set of formations, between two calls of a train."""

    first: int
    last: int
    formations: tuple[int, ...]


class Rest(NamedTuple):
    """A formation between two runs. NONE stands for the start or the end of the day."""

    formation: int
    before: int
    after: int
    station: int
    then: Then
    planned: bool
    berth: int = NONE  # its place in the station's sidings


class Movements(NamedTuple):
    runs: list[Run]  # in order of call id
    rests: list[Rest]  # formation by formation, in order of time


def follow_workings(working: WorkingTimetable) -> Movements:
    """Walk each formation through its working. It leaves out what it cannot get to."""
    stopped = np.flatnonzero(working.planned.onward & ~working.runs)
    broken = set(working.calls.train[[*stopped, *working.stabled]].tolist())
    worked = [list(_reachable(working, f, broken)) for f in range(len(working.baseline.homes))]
    worked = _cut_alike(working, worked)
    members: dict[Stint, list[int]] = defaultdict(list)
    for formation, stints in enumerate(worked):
        for stint in stints:
            members[stint].append(formation)
    runs = [Run(*stint, tuple(members[stint])) for stint in sorted(members)]
    index = {run.first: number for number, run in enumerate(runs)}
    rests = [
        _rest(working, formation, runs, before, after)
        for formation, stints in enumerate(worked)
        for before, after in pairwise([NONE, *(index[stint.first] for stint in stints), NONE])
    ]
    return Movements(runs, _find_berths(working, runs, rests))


def _reachable(working: WorkingTimetable, formation: int, broken: set[int]) -> Iterator[Stint]:
    reached: Stint | None = None
    for stint in working.workings[formation]:
        whole = not broken or working.train_of(stint.first) not in broken
        for part in [stint] if whole else _running_parts(working, stint):
            if reached and reached.last == part.first and part.first not in working.stabled:
                reached = Stint(reached.first, part.last)
            elif _can_reach(working, formation, reached.last if reached else NONE, part.first):
                if reached:
                    yield reached
                reached = part
    if reached:
        yield reached


def _running_parts(working: WorkingTimetable, stint: Stint) -> list[Stint]:
    edges = np.diff(working.runs[stint.first : stint.last], prepend=False, append=False)
    ends = (np.flatnonzero(edges) + stint.first).tolist()
    inside = (call for call in working.stabled if stint.first < call < stint.last)
    ends = sorted(ends + 2 * [call for call in inside if working.runs[call - 1 : call + 1].all()])
    return [Stint(*pair) for pair in zip(ends[::2], ends[1::2], strict=True)]


def _can_reach(working: WorkingTimetable, formation: int, end: int, start: int) -> bool:
    baseline, station = working.baseline, working.calls.station
    if (end, start) in baseline.links or arrival_key(end, formation) in working.untraced:
        return True
    here = baseline.homes[formation] if end == NONE else int(station[end])
    if here != station[start]:
        return (here, int(station[start])) in baseline.outside
    return end == NONE or not working.reverses(end, start) or working.station(end).turnback


def _cut_alike(working: WorkingTimetable, worked: list[list[Stint]]) -> list[list[Stint]]:
    """Cut every stint wherever another formation joins or leaves its train."""
    train_of = working.calls.train
    cuts: dict[int, set[int]] = defaultdict(set)
    for stints in worked:
        for stint in stints:
            cuts[train_of.item(stint.first)].update(stint)

    def parts(stint: Stint) -> list[Stint]:
        places = cuts[train_of.item(stint.first)]
        if len(places) == 2:
            return [stint]
        inside = sorted(place for place in places if stint.first <= place <= stint.last)
        return [Stint(*pair) for pair in pairwise(inside)]

    return [[part for stint in stints for part in parts(stint)] for stints in worked]


def _rest(
    working: WorkingTimetable, formation: int, runs: list[Run], before: int, after: int
) -> Rest:
    baseline, calls = working.baseline, working.calls
    start = NONE if after == NONE else runs[after].first
    if before == NONE:
        home, plan = baseline.homes[formation], baseline.workings[formation]
        as_planned = start == (plan[0].first if plan else NONE)
        return Rest(
            formation, before, after, home, "leave" if home == NONE else "stable", as_planned
        )
    end = runs[before].last
    then = then_between(working, end, start)
    planned = "stay" if end == start else baseline.links.get((end, start))
    return Rest(formation, before, after, calls.station.item(end), then, then == planned)


def then_between(working: WorkingTimetable, end: int, start: int) -> Then:
    """Where a formation waits from one call to another, or to NONE, if the sidings have room."""
    baseline, calls = working.baseline, working.calls
    if start != NONE and calls.station[start] != calls.station[end]:
        return "leave"
    if end in working.stabled:
        return "stable"
    if (end, start) in working.turns:
        return working.turns[end, start]
    if planned := "stay" if end == start else baseline.links.get((end, start)):
        return planned
    if end in working.untraced:
        return "leave"
    if start == NONE:
        return "leave" if baseline.ends.get(end) == "leave" else "stable"
    # It may be in the siding already, so an order never brings a planned stabling back.
    long = calls.departure[start] - calls.arrival[end] > working.rules.longest_stand
    return "stable" if long or baseline.ends.get(end) == "stable" else "stay"


def _find_berths(working: WorkingTimetable, runs: list[Run], rests: list[Rest]) -> list[Rest]:
    """Give each stabling the berth that is vacated first. With none, it leaves or stays put."""
    wanted: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    slot = working.slots.item
    for index, rest in enumerate(rests):
        if rest.then == "stable":
            before, after = rest.before, rest.after
            since = UNKNOWN if before == NONE else slot(2 * runs[before].last + DEPARTURE) // TICKS
            until = NEVER if after == NONE else slot(2 * runs[after].first + ARRIVAL) // TICKS
            wanted[rest.station].append((since, max(since + 1, until), index))
    for station, stays in wanted.items():
        overnight = sum(since == UNKNOWN for since, _, _ in stays)
        room = max(working.layout.stations[station].stabling, overnight)
        berths = [(UNKNOWN, berth) for berth in range(room)]
        for _, until, index in sorted(stays):
            if berths and berths[0][0] < until:
                rests[index] = rests[index]._replace(berth=berths[0][1])
                heapq.heapreplace(berths, (until, berths[0][1]))
            else:
                away = working.baseline.can_wait_outside(station, returns=until != NEVER)
                rests[index] = rests[index]._replace(
                    then="leave" if away else "stay", planned=False
                )
    return rests


def is_plain_turn(runs: list[Run], rest: Rest) -> bool:
    """Whether a whole train becomes another, at the platform or by way of a siding."""
    if NONE in (rest.before, rest.after) or rest.then == "leave":
        return False
    before, after = runs[rest.before], runs[rest.after]
    return before.formations == after.formations and before.last != after.first


def arrival_key(end: int, formation: int) -> int:
    """The call by which a formation came or, if that is NONE, a number of its own below NONE."""
    return NONE - 1 - formation if end == NONE else end
