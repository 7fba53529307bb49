"""The formations of a diagram, their spares, and what they need of each station."""

from collections import Counter, defaultdict
from itertools import accumulate, count, pairwise

from rescheduling.railway.derivation.fleet import Fleet, find_depots, place_spares
from rescheduling.railway.oudia.places import unique
from rescheduling.railway.oudia.units import Unit
from rescheduling.railway.plan import Formation, Leg

_DAWN = -1


def build_fleet(units: list[Unit], ids: list[str], depots: set[str]) -> Fleet:
    """`ids` has the station of each point, and `depots` those that the file's trains use."""
    starts = [ids[unit.turns[0].journey.points[unit.turns[0].first]] for unit in units]
    homes = [None if u.origin == "leave" else s for u, s in zip(units, starts, strict=True)]
    overnight = [home for home in homes if home in depots] or sorted(depots) or starts
    largest = find_depots(Counter((home, "") for home in overnight if home))
    spares = [station for station, _ in place_spares(largest, len(units))]

    numbers, digits = {unit.name for unit in units}, len(str(len(units) + len(spares)))
    made = (name for n in count(1) if (name := f"F{n:0{digits}}") not in numbers)
    formations: dict[str, Formation] = {}
    for unit, home in zip(units, homes, strict=True):
        name = unique(unit.name or next(made), formations)
        legs = tuple(Leg(t.journey.trip.id, t.first, t.last, t.then) for t in unit.turns)
        formations[name] = Formation(name, home, legs)
    fleet = (*formations.values(), *(Formation(next(made), station) for station in spares))
    return Fleet(fleet, depots or {s for s, _ in largest}, _stabling(units, homes, spares, ids))


def find_turnbacks(units: list[Unit]) -> set[int]:
    """The points at which a unit starts, ends, is stabled or changes direction."""
    found = set()
    for unit in units:
        found.add(unit.turns[0].journey.points[unit.turns[0].first])
        for before, after in pairwise([*unit.turns, None]):
            assert before is not None
            points = before.journey.points[before.first : before.last + 1]
            onward = after.journey.points[after.first : after.first + 2] if after else ()
            if before.then != "stay":
                found.update((points[-1], *onward[:1]))
            way = points + onward[1:]
            found.update(b for a, b, c in zip(way, way[1:], way[2:], strict=False) if a == c)
    return found


def _stabling(
    units: list[Unit], homes: list[str | None], spares: list[str], ids: list[str]
) -> dict[str, int]:
    """A berth is not given to another formation in the second that it is left."""
    changes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for station in spares:
        changes[station].append((_DAWN, 1))
    for unit, home in zip(units, homes, strict=True):
        station, since = home or "", _DAWN
        for turn in unit.turns:
            if station:
                until = max(since, turn.journey.arrivals[turn.first]) + 1
                changes[station] += [(since, 1), (until, -1)]
            station = ids[turn.journey.points[turn.last]] if turn.then == "stable" else ""
            since = turn.journey.departures[turn.last]
        if station:
            changes[station].append((since, 1))
    return {
        station: max(accumulate(change for _, change in sorted(moves)))
        for station, moves in changes.items()
    }
