"""Find single track: where opposing trains pass each other at stations, and never between them."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from statistics import median_low

from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.derivation.journeys import Edge, Hop
from rescheduling.railway.service_time import MINUTE

_LEAST_WAITS = 2  # on a stretch beside double track, where one meet may be chance


def find_single_track(hops: dict[Edge, list[Hop]]) -> set[Edge]:
    """Both directions of each such section, going by published times only."""
    clear = {
        (a, b)
        for a, b in hops
        if a < b and (b, a) in hops and never_meet(_published(hops[a, b]), _published(hops[b, a]))
    }
    return prove_single_track(hops, clear | {(b, a) for a, b in clear})


def prove_single_track(
    hops: dict[Edge, list[Hop]], clear: set[Edge], waits_per_section: float = 0
) -> set[Edge]:
    """Those of the sections without head-on trains at whose stations trains are seen to meet."""
    stretches: Groups[int] = Groups()
    for edge in sorted(clear):
        stretches.join(*edge)
    beside_double = {stretches.leader(p) for edge in hops if edge not in clear for p in edge}

    through: dict[tuple[int, int, int], list[tuple[int, int]]] = defaultdict(list)
    dwells: dict[int, list[int]] = defaultdict(list)
    for a, b in clear:
        for journey, call in hops[a, b]:
            if call and not journey.soft[call] and (journey.points[call - 1], a) in clear:
                arrival, departure = journey.arrivals[call], journey.departures[call]
                through[journey.points[call - 1], a, b].append((arrival, departure))
                dwells[stretches.leader(a)].append(departure - arrival)
    usual = {stretch: median_low(seconds) for stretch, seconds in dwells.items()}

    sections = Counter(stretches.leader(a) for a, b in clear if a < b)
    proven, waits = set(), Counter[int]()
    for (before, point, after), stands in through.items():
        stretch = stretches.leader(point)
        for dwell in _meets(stands, through.get((after, point, before), []), before == after):
            waits[stretch] += dwell >= usual[stretch] + MINUTE
            least = max(_LEAST_WAITS, waits_per_section * sections[stretch])
            if stretch not in beside_double or waits[stretch] >= least:
                proven.add(stretch)
    return {edge for edge in clear if stretches.leader(edge[0]) in proven}


def spans(hops: Iterable[Hop]) -> list[tuple[int, int]]:
    """When each hop enters and leaves its section, in order."""
    return sorted((journey.departures[call], journey.arrivals[call + 1]) for journey, call in hops)


def never_meet(one_way: list[tuple[int, int]], other_way: list[tuple[int, int]]) -> bool:
    entries = [entry for entry, _ in other_way]
    exits = list(accumulate((leaves for _, leaves in other_way), max, initial=-1))
    return all(exits[bisect_left(entries, leaves)] <= entry for entry, leaves in one_way)


def _published(hops: list[Hop]) -> list[tuple[int, int]]:
    return spans((j, call) for j, call in hops if not j.soft[call] and not j.soft[call + 1])


def _meets(
    stands: list[tuple[int, int]], opposing: list[tuple[int, int]], reversing: bool
) -> Iterator[int]:
    """The dwell of each train that is in the station together with an opposing one."""
    opposing = [] if reversing else sorted(opposing)
    arrivals = [arrival for arrival, _ in opposing]
    departures = list(accumulate((departure for _, departure in opposing), max, initial=-1))
    for arrival, departure in stands:
        if departures[bisect_left(arrivals, departure + 1)] >= arrival:
            yield departure - arrival
