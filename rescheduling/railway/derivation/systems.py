"""Systems: the sets of routes that share rails. Others may meet at a station and share nothing."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations, pairwise

from rescheduling.railway.derivation.draft import Draft
from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.derivation.stations import Site


def find_systems(draft: Draft, sites: Mapping[str, Site]) -> dict[str, str]:
    """For each route, the one that stands for its system."""
    stops: dict[str, set[str]] = defaultdict(set)
    hops: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for route, calls in dict.fromkeys((trip.route, trip.stops) for trip in draft.trips):
        stops[route].update(calls)
        hops[route].update(pairwise(sites[stop].id for stop in calls))
    back = {route: {(b, a) for a, b in pairs} for route, pairs in hops.items()}
    size = {route: len({sites[stop].id for stop in calls}) for route, calls in stops.items()}

    def share_rails(one: str, other: str) -> bool:
        shared = {sites[stop].id for stop in stops[one] & stops[other]}
        if any(shared.intersection(hop) for hop in hops[one] & (hops[other] | back[other])):
            return True
        # Lines may cross twice. An express, though, stops mostly where its local does.
        return 2 * len(shared) > max(2, min(size[one], size[other]))

    def is_way_back(one: str, other: str) -> bool:
        """Some feeds have a route, and a set of stops, for each direction."""
        mirrored = (hops[one] - back[one]) & (back[other] - hops[other])
        return 2 * len(mirrored) > min(len(hops[one]), len(hops[other]))

    groups: Groups[str] = Groups()
    busiest = [route for route, _ in Counter(trip.route for trip in draft.trips).most_common()]
    for one, other in combinations(busiest, 2):
        if share_rails(one, other) or is_way_back(one, other):
            groups.join(one, other)
    return {route: groups.leader(route) for route in busiest}
