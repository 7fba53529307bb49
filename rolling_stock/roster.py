"""The monthly roster: each formation takes the successor of its working, day after day."""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import replace

from rescheduling.railway.plan import Formation
from rolling_stock.fleet import EVENING, MORNING, Cell, Fleet, Unit

MONTH = 30


def rostered(fleet: Fleet, days: int = MONTH) -> list[list[int]]:
    """By day, from the fleet's own, each unit's working."""
    rows = [[unit.rostered for unit in fleet.units]]
    while len(rows) < days:
        rows.append([fleet.workings[each].successor for each in rows[-1]])
    return rows


def tomorrow(fleet: Fleet) -> list[Cell]:
    """By the accepted changes, or else by the roster."""
    return list(fleet.ahead[0]) if fleet.ahead else [(each, each) for each in rostered(fleet, 2)[1]]


def periodic_day(fleet: Fleet, unit: Unit) -> int:
    """The day, counted from the fleet's own, for which a unit's periodic inspection is booked.

    It is the last chance in the roster before a limit is passed, or else the first.
    """
    limits, working = fleet.limits, unit.rostered
    age, km, day, chance = (fleet.date - unit.periodic_on).days, unit.km, 0, None
    while True:
        km += sum(fleet.workings[working].km)
        overdue = age + day > limits.periodic_days or km > limits.periodic_km
        if overdue and chance is not None:
            return chance
        if fleet.workings[working].periodic:
            chance = day
        working, day = fleet.workings[working].successor, day + 1


def at_their_places(fleet: Fleet, cells: Sequence[Cell], places: Sequence[str]) -> list[Cell]:
    """Exchange as few cells as will let each unit start from where it stands.

    Where too few stand, units are left with cells that start elsewhere.
    """
    starts = [fleet.workings[cell[MORNING]].start for cell in cells]
    astray = [n for n, place in enumerate(places) if place != starts[n]]
    free: dict[str, list[Cell]] = defaultdict(list)
    for n in astray:
        free[starts[n]].append(cells[n])
    given, waiting = list(cells), set(astray)
    for anywhere, any_type in ((False, False), (False, True), (True, False), (True, True)):
        for n in sorted(waiting):
            choices = (
                (place, cell)
                for place in (list(free) if anywhere else [places[n]])
                for cell in free[place]
                if any_type or all(fleet.units[n].type in fleet.workings[w].types for w in cell)
            )
            if found := next(choices, None):
                free[found[0]].remove(found[1])
                given[n] = found[1]
                waiting.remove(n)
    return given


def formations_for(fleet: Fleet, planned: Sequence[Formation]) -> tuple[Formation, ...]:
    """The plan's formations, each with the legs of the cell that it has been given."""

    def half(working: int, which: int) -> tuple[object, ...]:
        pause, legs = fleet.workings[working].pause, planned[working].legs
        cut = pause.legs if pause else 0
        return legs[cut:] if which == EVENING else legs[:cut]

    return tuple(
        replace(
            formation,
            station=planned[unit.cell[MORNING]].station,
            legs=(*half(unit.cell[MORNING], MORNING), *half(unit.cell[EVENING], EVENING)),
        )
        for formation, unit in zip(planned, fleet.units, strict=True)
    )
