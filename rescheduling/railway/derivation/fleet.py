"""The formations that the workings need, their spares, and the room to stable them all."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.derivation.journeys import Journey, Point
from rescheduling.railway.plan import Formation, Leg

_SPARE_SHARE = 0.05
_DEPOT_SHARE = 0.4  # a depot starts the day with at least this share of what the largest does
_DAWN = -1


class Fleet(NamedTuple):
    formations: tuple[Formation, ...]
    depots: set[str]
    stabling: dict[str, int]


def build_fleet(journeys: list[Journey], points: list[Point]) -> Fleet:
    """Systems that no working links have their own stock, whose type is one of their routes."""
    stock: Groups[str] = Groups()
    for journey in journeys:
        if journey.next:
            stock.join(points[journey.points[0]].system, points[journey.next.points[0]].system)
    needed = []
    for journey in journeys:
        if not journey.previous:
            site, system = points[journey.points[0]]
            needed.append((site.id, stock.leader(system), tuple(_legs(journey))))
    homes = find_depots(Counter((station, kind) for station, kind, _ in needed))
    spares = place_spares(homes, len(needed))

    typed = len({kind for _, kind in homes}) > 1
    listed = [*needed, *((station, kind, ()) for station, kind in spares)]
    digits = len(str(len(listed)))
    formations = tuple(
        Formation(f"F{number:0{digits}}", station, legs, kind if typed else "")
        for number, (station, kind, legs) in enumerate(listed, 1)
    )
    depots = {station for station, _ in homes}
    return Fleet(formations, depots, _stabling(formations, journeys, points))


def _legs(first: Journey) -> Iterator[Leg]:
    journey: Journey | None = first
    while journey:
        yield Leg(journey.trip.id, 0, len(journey.points) - 1, journey.then)
        journey = journey.next


def find_depots(overnight: Counter[tuple[str, str]]) -> dict[tuple[str, str], float]:
    """The depots of each type of stock, with the share of the fleet that each looks after."""
    by_type: dict[str, dict[str, int]] = defaultdict(dict)
    for (station, kind), formations in overnight.most_common():
        by_type[kind][station] = formations
    depots: dict[tuple[str, str], float] = {}
    for kind, homes in by_type.items():
        largest = max(homes.values())
        large = {home: n for home, n in homes.items() if n >= max(2, _DEPOT_SHARE * largest)}
        large = large or {next(iter(homes)): largest}
        scale = sum(homes.values()) / sum(large.values())
        depots |= {(home, kind): n * scale for home, n in large.items()}
    return depots


def place_spares(depots: dict[tuple[str, str], float], fleet: int) -> list[tuple[str, str]]:
    """Each spare goes to the depot that has the fewest for its size."""
    given: Counter[tuple[str, str]] = Counter()
    for _ in range(max(1, int(_SPARE_SHARE * fleet + 0.5))):
        given[max(depots, key=lambda depot: depots[depot] / (2 * given[depot] + 1))] += 1
    return list(given.elements())


def _stabling(
    formations: tuple[Formation, ...], journeys: list[Journey], points: list[Point]
) -> dict[str, int]:
    """A berth is not given to another formation in the second that it is left."""
    changes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for formation in formations:
        changes[formation.station or ""].append((_DAWN, 1))
    for journey in journeys:
        if not journey.previous or journey.previous.then == "stable":
            changes[points[journey.points[0]].site.id].append((journey.arrivals[0] + 1, -1))
        if journey.then == "stable":
            changes[points[journey.points[-1]].site.id].append((journey.departures[-1], 1))
    return {
        station: max(0, *accumulate(change for _, change in sorted(moves)))
        for station, moves in changes.items()
    }
