"""Sections and their running lines: as few as let no train overtake another between stations."""

from collections import Counter, defaultdict
from itertools import pairwise

from rescheduling.railway.derivation.distances import Distances
from rescheduling.railway.derivation.journeys import Edge, Hop, Journey, Point
from rescheduling.railway.derivation.single_track import never_meet, spans
from rescheduling.railway.plan import Line, Section


def find_down(journeys: list[Journey], points: list[Point]) -> list[Edge]:
    """Each pair of neighbours once, in the direction called down, along the longest lines first."""
    trains = Counter(journey.points for journey in journeys)
    down: dict[Edge, None] = {}
    for pattern in sorted(trains, key=lambda pattern: (-len(set(pattern)), -trains[pattern])):
        hops = list(pairwise(pattern))
        agreement = sum(((a, b) in down) - ((b, a) in down) for a, b in hops)
        listed = sum(1 if points[a].site.rank < points[b].site.rank else -1 for a, b in hops)
        for a, b in hops if (agreement or listed) >= 0 else pairwise(pattern[::-1]):
            if (b, a) not in down:
                down[a, b] = None
    return list(down)


def confirm_single_track(hops: dict[Edge, list[Hop]], single: set[Edge]) -> set[Edge]:
    """Those of the sections on which one line holds every train, estimated times included."""

    def in_order(times: list[tuple[int, int]]) -> bool:
        # With no running time, which of two opposing trains went first would be a guess.
        return all(a < b for a, b in times) and all(a[1] <= b[1] for a, b in pairwise(times))

    times = {edge: spans(hops[edge]) for edge in single}
    return {
        (a, b)
        for a, b in single
        if in_order(times[a, b]) and in_order(times[b, a]) and never_meet(times[a, b], times[b, a])
    }


def lay_lines(
    hops: dict[Edge, list[Hop]],
    down: list[Edge],
    single: set[Edge],
    points: list[Point],
    distances: Distances,
) -> tuple[Section, ...]:
    """Put every hop on a line. Systems that run side by side share a section, but no line."""
    sections: dict[frozenset[str], tuple[str, str, int]] = {}
    lines: dict[frozenset[str], list[Line]] = defaultdict(list)

    def add_line(ends: frozenset[str], origin: str | None) -> str:
        kind = "single" if origin is None else "down" if origin == sections[ends][0] else "up"
        count = 1 + sum(line.origin == origin for line in lines[ends])
        lines[ends].append(Line(kind if count == 1 else f"{kind} {count}", origin))
        return lines[ends][-1].id

    for a, b in down:
        edges = [edge for edge in ((a, b), (b, a)) if edge in hops]
        if not edges:
            continue
        ends = frozenset((points[a].site.id, points[b].site.id))
        sections.setdefault(ends, (points[a].site.id, points[b].site.id, distances.metres(a, b)))
        shares: list[tuple[str | None, list[Hop]]]
        if (a, b) in single:
            shares = [(None, hops[a, b] + hops[b, a])]
        else:
            shares = [(points[e[0]].site.id, share) for e in edges for share in _share(hops[e])]
        for origin, share in shares:
            name = add_line(ends, origin)
            for journey, call in share:
                journey.lines[call] = name
    return tuple(Section(*section, tuple(lines[ends])) for ends, section in sections.items())


def _share(hops: list[Hop]) -> list[list[Hop]]:
    """The hops of one direction, line by line."""
    ordered = sorted(hops, key=lambda hop: (hop[0].departures[hop[1]], hop[0].arrivals[hop[1] + 1]))
    fewest = _first_fit(ordered)
    if len(fewest) > 1:
        # Where it takes no more lines, keep the stopping trains and the expresses apart.
        slow = [(j, call) for j, call in ordered if j.served[call] and j.served[call + 1]]
        fast = [(j, call) for j, call in ordered if not (j.served[call] and j.served[call + 1])]
        if len(apart := _first_fit(slow) + _first_fit(fast)) == len(fewest):
            return apart
    return fewest


def _first_fit(hops: list[Hop]) -> list[list[Hop]]:
    lines: list[list[Hop]] = []
    last_out: list[int] = []
    for hop in hops:
        leaves = hop[0].arrivals[hop[1] + 1]
        for line, ahead in enumerate(last_out):
            if ahead <= leaves:
                lines[line].append(hop)
                last_out[line] = leaves
                break
        else:
            lines.append([hop])
            last_out.append(leaves)
    return lines
