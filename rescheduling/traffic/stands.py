"""Stands: each time that a track is taken, by one visit or by several that formations link."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from rescheduling.traffic.arrays import NEVER, NONE, Flags, Ints, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.runs import Movements
from rescheduling.traffic.visits import Visits
from rescheduling.traffic.working import TICKS, WorkingTimetable

_MARGIN = 60 * TICKS
_FOR_GOOD = NEVER * TICKS


class Stands(NamedTuple):
    of_visit: Ints
    take: Ints  # the event at which the track is taken
    clear: Ints
    track: Ints
    ordered: Flags  # an order named the track
    changed: Flags  # orders have given it other trains than the plan's
    shared: list[list[int]]  # the visits of each stand that has several


def find_stands(working: WorkingTimetable, movements: Movements, visits: Visits) -> Stands:
    leader, stranded, unplanned = _link(movements, visits)
    leads = np.arange(len(visits.call), dtype=np.int32)
    leads[list(leader)] = list(leader.values())
    heads = where(leads == np.arange(len(leads)))
    of_visit = np.searchsorted(heads, leads).astype(np.int32)
    members: dict[int, list[int]] = defaultdict(list)
    for visit, head in leader.items():
        members[head].append(visit)
    shared = [sorted(group) for group in members.values()]

    take, clear = 2 * heads + ARRIVAL, 2 * heads + DEPARTURE
    if shared:
        stands = of_visit[list(members)]
        take[stands], clear[stands] = _ends(movements, visits, shared)
    clear[of_visit[stranded]] = visits.never
    track = working.calls.track[visits.call[take // 2]]
    ordered, changed = np.zeros((2, len(heads)), np.bool_)
    changed[of_visit[unplanned]] = True
    found = Stands(of_visit, take, clear, track, ordered, changed, shared)
    for call, ordered_track in working.tracks.items():
        arrival, departure = visits.event_of[2 * call : 2 * call + 2]
        if arrival != NONE:
            stand = of_visit[(arrival if visits.moves[arrival] else departure) // 2]
            track[stand], ordered[stand] = ordered_track, True
    for stand in where(changed & ~ordered).tolist():
        track[stand] = _quietest_track(working, visits, found, stand)
    return found


def _link(movements: Movements, visits: Visits) -> tuple[dict[int, int], list[int], list[int]]:
    """The leading visit of each that is linked; those left for good; those that orders changed."""
    first, last = visits.first.tolist(), visits.last.tolist()
    groups: dict[int, list[int]] = {}
    stranded, unplanned = [], []
    for rest in movements.rests:
        end = NONE if rest.before == NONE else last[rest.before]
        start = NONE if rest.after == NONE else first[rest.after]
        if not rest.planned:
            unplanned += [visit for visit in (end, start) if visit != NONE]
        if rest.then == "stay" and start == NONE:
            stranded.append(end)
        elif rest.then == "stay":
            joined = sorted({*groups.get(end, [end]), *groups.get(start, [start])})
            groups.update(dict.fromkeys(joined, joined))
    return {visit: group[0] for visit, group in groups.items()}, stranded, unplanned


def _ends(movements: Movements, visits: Visits, shared: list[list[int]]) -> tuple[Ints, Ints]:
    """For each group of visits, the first event that brings a formation, and the last away."""
    counts = visits.moves.copy()
    for rest in movements.rests:
        if rest.then != "stay" and rest.before != NONE:
            counts[2 * visits.last[rest.before] + DEPARTURE] = True
        if rest.then != "stay" and rest.after != NONE:
            counts[2 * visits.first[rest.after] + ARRIVAL] = True
    sizes = ints(len(group) for group in shared)
    group = np.repeat(np.arange(len(shared)), sizes)
    arrivals = ints(2 * visit for members in shared for visit in members)
    starts = np.cumsum(sizes) - sizes

    def pick(events: Ints, sign: int) -> Ints:
        keys = (~visits.moves[events], sign * visits.slot[events], ~counts[events], group)
        return np.asarray(events[np.lexsort(keys)[starts]])

    return pick(arrivals, 1), pick(arrivals + DEPARTURE, -1)


def _quietest_track(working: WorkingTimetable, visits: Visits, stands: Stands, stand: int) -> int:
    """For a stand that an order has made: the track on which it is least in the way."""
    visit, present = int(stands.take[stand]) // 2, int(stands.track[stand])
    station = int(working.calls.station[visits.call[visit]])

    def span(which: Ints) -> tuple[np.ndarray, np.ndarray]:
        since, clear = visits.slot[stands.take[which]], stands.clear[which]
        return since, np.where(
            clear == visits.never, _FOR_GOOD, np.maximum(since, visits.slot[clear])
        )

    since, until = span(ints([stand]))

    def clashes(track: int) -> tuple[int, bool]:
        others = where(stands.track == track)
        taken, cleared = span(others[others != stand])
        margin = 0 if track == present else _MARGIN
        clash = (taken < until + margin) & (cleared > since - margin)
        # Waiting behind a formation that never leaves is worse than any number of others.
        return int(
            clash.sum() + len(clash) * (clash & (cleared == _FOR_GOOD)).sum()
        ), track != present

    choices = working.layout.platforms(station, visits.neighbour(working, visit))
    return min([present, *choices], key=clashes)
