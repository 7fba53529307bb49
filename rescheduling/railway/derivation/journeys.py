"""Journeys: the trains while they are being worked out, and the points that they call at."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from rescheduling.railway.derivation.draft import Draft, Trip
from rescheduling.railway.derivation.stations import Site
from rescheduling.railway.plan import Then
from rescheduling.railway.service_time import DAY

Edge = tuple[int, int]
"""From one point to another."""


class Point(NamedTuple):
    """A station as one system sees it. Points are known by their index in a list."""

    site: Site
    system: str


@dataclass(slots=True, eq=False)
class Journey:
    """The lists have one item for each call."""

    trip: Trip
    points: tuple[int, ...]
    stops: list[str]  # the source's stop; "" for a pass that was filled in
    served: list[bool]
    soft: list[bool]  # the time is our estimate, and may be moved
    arrivals: list[int]
    departures: list[int]
    lines: list[str | None] = field(default_factory=list)
    tracks: list[str] = field(default_factory=list)
    previous: "Journey | None" = None  # in its formation's working
    next: "Journey | None" = None
    then: Then = "stable"

    def soft_spans(self) -> Iterator[tuple[int, int]]:
        """Each pair of published calls that has only estimated ones between."""
        if any(self.soft):
            hard = [call for call, soft in enumerate(self.soft) if not soft]
            yield from ((first, last) for first, last in pairwise(hard) if last > first + 1)

    def share_out(self, first: int, last: int, lengths: Sequence[float]) -> None:
        """Time the calls between two others in proportion to the lengths of the hops."""
        start, taken = self.departures[first], self.arrivals[last] - self.departures[first]
        total = sum(lengths)
        for call, covered in enumerate(accumulate(lengths[:-1]), first + 1):
            self.arrivals[call] = self.departures[call] = start + round(taken * covered / total)


Hop = tuple[Journey, int]
"""A journey, and the call that it leaves."""


def by_pattern(journeys: list[Journey]) -> dict[tuple[int, ...], list[Journey]]:
    patterns = defaultdict(list)
    for journey in journeys:
        patterns[journey.points].append(journey)
    return patterns


def list_hops(journeys: list[Journey], outside: set[Edge]) -> dict[Edge, list[Hop]]:
    """The hops over each edge of our own railway, in the order of the journeys."""
    hops = defaultdict(list)
    for journey in journeys:
        for call, edge in enumerate(pairwise(journey.points)):
            hops[edge].append((journey, call))
    return {edge: over for edge, over in hops.items() if edge not in outside}


def start_journeys(
    draft: Draft, sites: Mapping[str, Site], systems: Mapping[str, str]
) -> tuple[list[Journey], list[Point], list[str]]:
    """The journeys in order of departure, their points, and notes on what had to be mended."""
    index: dict[tuple[str, str], int] = {}
    patterns: dict[tuple[str, tuple[str, ...]], tuple[int, ...]] = {}
    journeys, mended, left_out = [], [], []
    for trip in draft.trips:
        system = systems[trip.route]
        if (system, trip.stops) not in patterns:
            keys = ((sites[stop].id, system) for stop in trip.stops)
            patterns[system, trip.stops] = tuple(index.setdefault(key, len(index)) for key in keys)
        journey, backwards = _journey(trip, patterns[system, trip.stops])
        if len(journey.points) < 2:
            left_out.append(trip.id)
            continue
        journeys.append(journey)
        if backwards:
            mended.append(trip.id)
    journeys.sort(key=lambda journey: (journey.departures[0], journey.arrivals[-1]))
    by_id = {site.id: site for site in sites.values()}
    notes = [
        f"{problem}: {', '.join(ids[:5])}{f' and {len(ids) - 5} more' if ids[5:] else ''}"
        for problem, ids in (
            ("Times that ran backwards were raised to the time before, in trains", mended),
            ("Trains with times at only one station are left out", left_out),
        )
        if ids
    ]
    return journeys, [Point(by_id[station], system) for station, system in index], notes


def _journey(trip: Trip, points: tuple[int, ...]) -> tuple[Journey, bool]:
    """The journey from a trip's first time to its last, and whether any time ran backwards."""
    kept: list[int] = []
    journey = Journey(trip, (), [], [], [], [], [])
    latest, days, backwards = -1, 0, False
    calls = zip(points, trip.stops, trip.served, trip.arrivals, trip.departures, strict=True)
    for point, stop, served, arrives, departs in calls:
        arrives = departs if arrives is None else arrives
        arrival = latest
        if arrives is not None:
            departs = arrives if departs is None else departs
            # A clock that falls back by half a day has passed midnight.
            days += DAY if arrives + days < latest - DAY // 2 else 0
            arrival = max(latest, arrives + days)
            backwards |= arrival != arrives + days
            days += DAY if departs + days < arrival - DAY // 2 else 0
            latest = max(arrival, departs + days)
            backwards |= latest != departs + days
        elif not kept:
            continue
        if kept and kept[-1] == point:
            # Two stops of one station in a row are one call.
            if journey.soft[-1]:
                journey.arrivals[-1], journey.soft[-1] = arrival, arrives is None
            journey.departures[-1] = latest
            journey.served[-1] |= served
            continue
        kept.append(point)
        journey.stops.append(stop)
        journey.served.append(served)
        journey.soft.append(arrives is None)
        journey.arrivals.append(arrival)
        journey.departures.append(latest)
    while kept and journey.soft[-1]:
        for column in (kept, journey.stops, journey.served, journey.soft, journey.arrivals):
            column.pop()
        journey.departures.pop()
    if kept:
        journey.served[0] = journey.served[-1] = True
    journey.points = points if len(kept) == len(points) else tuple(kept)
    return journey, backwards
