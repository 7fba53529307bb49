"""Chain the trains into workings: by the source's blocks, then with the fewest formations."""

from collections import defaultdict
from itertools import pairwise

from rescheduling.railway.derivation.distances import Distances
from rescheduling.railway.derivation.journeys import Edge, Journey, Point
from rescheduling.railway.derivation.throats import Part, Throat
from rescheduling.railway.plan import Rules

_EMPTY_SPEED = 30  # metres a second, as the crow flies, that an unlisted empty move cannot beat

_Link = tuple[Journey, Journey]


class Chaining:
    """Sets `previous`, `next` and `then` on journeys, which must be in order of departure."""

    def __init__(
        self,
        journeys: list[Journey],
        points: list[Point],
        throats: dict[Edge, Throat],
        rules: Rules,
    ) -> None:
        self._journeys, self._points, self._rules = journeys, points, rules
        self._rank = {journey: rank for rank, journey in enumerate(journeys)}
        self._way_in = {j: throats[j.points[-1], j.points[-2]] for j in journeys}
        self._way_out = {j: throats[j.points[0], j.points[1]] for j in journeys}

    def follow_blocks(self, distances: Distances) -> None:
        """Keep each link of a block that a formation could make."""
        blocks = defaultdict(list)
        for journey in self._journeys:
            if journey.trip.block:
                blocks[journey.trip.block].append(journey)
        for block in blocks.values():
            for before, after in pairwise(block):
                here, there = before.points[-1], after.points[0]
                if self._points[here].site is self._points[there].site:
                    if after.departures[0] >= before.arrivals[-1]:
                        self._link(before, after)
                    continue
                least = self._rules.turnback + (distances.direct(here, there) or 0) / _EMPTY_SPEED
                if after.arrivals[0] - before.departures[-1] >= least:
                    before.next, after.previous, before.then = after, before, "leave"

    def match_the_rest(self) -> None:
        ends: dict[Part, list[Journey]] = defaultdict(list)
        starts: dict[Part, list[Journey]] = defaultdict(list)
        for journey in self._journeys:
            if not journey.next:
                ends[self._way_in[journey].part].append(journey)
            if not journey.previous:
                starts[self._way_out[journey].part].append(journey)
        for part, arriving in ends.items():
            for before, after in self._even_out(self._match(arriving, starts[part])):
                self._link(before, after)

    def turnbacks(self) -> set[int]:
        """The points at which a formation starts, ends, is stabled or changes direction."""
        found = set()
        for journey in self._journeys:
            after, points = journey.next, journey.points
            if not journey.previous or journey.previous.then != "stay":
                found.add(points[0])
            if not after or journey.then != "stay" or self._reverses(journey, after):
                found.add(points[-1])
        for points in {journey.points for journey in self._journeys}:
            found.update(
                b for a, b, c in zip(points, points[1:], points[2:], strict=False) if a == c
            )
        return found

    def _reverses(self, before: Journey, after: Journey) -> bool:
        came_from, goes_to = self._points[before.points[-2]], self._points[after.points[1]]
        return self._way_in[before] == self._way_out[after] or came_from.site is goes_to.site

    def _can_work(self, before: Journey, after: Journey) -> bool:
        least = self._rules.turnback if self._reverses(before, after) else 0
        in_time = after.departures[0] - before.arrivals[-1] >= least
        return in_time and self._rank[before] < self._rank[after]

    def _stays(self, before: Journey, after: Journey) -> bool:
        return after.arrivals[0] - before.departures[-1] <= self._rules.longest_stand

    def _match(self, arriving: list[Journey], leaving: list[Journey]) -> list[_Link]:
        """Each departure takes the last formation in, so that a surplus rests in the sidings."""
        to_come = sorted(arriving, key=lambda journey: journey.arrivals[-1], reverse=True)
        waiting: list[Journey] = []
        links = []
        for after in leaving:
            while to_come and to_come[-1].arrivals[-1] <= after.departures[0]:
                waiting.append(to_come.pop())
            ready = [before for before in reversed(waiting) if self._can_work(before, after)]
            if ready:
                # One at a platform before one in a siding, and then one of the same route.
                before = min(
                    ready,
                    key=lambda j: (not self._stays(j, after), j.trip.route != after.trip.route),
                )
                waiting.remove(before)
                links.append((before, after))
        return links

    def _even_out(self, links: list[_Link]) -> list[_Link]:
        """Among like turnbacks, let the first in be the first out. It takes no more tracks."""
        alike: dict[object, list[_Link]] = defaultdict(list)
        for before, after in links:
            ways = self._way_in[before], self._way_out[after], before.trip.route, after.trip.route
            alike[ways, self._stays(before, after)].append((before, after))
        evened = []
        for group in alike.values():
            arriving = sorted((before for before, _ in group), key=lambda j: j.arrivals[-1])
            in_turn = list(zip(arriving, (after for _, after in group), strict=True))
            evened += in_turn if all(self._can_work(*link) for link in in_turn) else group
        return evened

    def _link(self, before: Journey, after: Journey) -> None:
        before.next, after.previous = after, before
        if self._stays(before, after):
            before.then = "stay"
            # The two calls are one stand, so neither may stick out of it.
            before.departures[-1] = min(before.departures[-1], after.departures[0])
            after.arrivals[0] = max(after.arrivals[0], before.arrivals[-1])
