"""A railway's own formations, roster and limits, and a day's fleet that follows them."""

import datetime
import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from rescheduling.railway.plan import Plan
from rescheduling.traffic.baseline import Baseline
from rolling_stock.derivation import PERIODIC_SECONDS, SHORT_SECONDS, derive_fleet, pattern_of
from rolling_stock.fleet import EVENING, MORNING, Fleet, Limits, Slot, Unit, Working

_SHOWN = 20


@dataclass(frozen=True)
class GivenUnit:
    """What is None is derived."""

    id: str
    type: str | None = None
    cars: int | None = None
    depot: str | None = None
    km: int | None = None
    short_on: datetime.date | None = None
    periodic_on: datetime.date | None = None
    place: str = field(default="", compare=False)  # in the file, for messages


@dataclass(frozen=True)
class GivenWorking:
    """A working is known by the formation that has it in the timetable."""

    formation: str
    name: str = ""
    start: str | None = None  # where it must start, if the row is still to fit
    depot: str | None = None
    successor: str = ""  # a working's name, or its formation
    short: int | None = None  # the half of the day that has the inspection; None for neither
    periodic: int | None = None
    place: str = field(default="", compare=False)


@dataclass(frozen=True)
class GivenStock:
    units: tuple[GivenUnit, ...] = ()
    workings: tuple[GivenWorking, ...] = ()
    limits: Limits | None = None
    assigned: bool = False  # the timetable says which formation has which working on its date
    notes: tuple[str, ...] = ()  # what could not be read

    @property
    def digest(self) -> str:
        """It changes when the formations' distances or dates of inspection do."""
        states = [(each.id, each.km, each.short_on, each.periodic_on) for each in self.units]
        return hashlib.sha256(repr(states).encode()).hexdigest() if states else ""


def retyped(plan: Plan, given: GivenStock) -> Plan:
    units = {unit.id: unit for unit in given.units}
    formations = (
        replace(each, type=own.type or each.type, cars=own.cars or each.cars)
        if (own := units.get(each.id))
        else each
        for each in plan.formations
    )
    return replace(plan, formations=tuple(formations)) if units else plan


def fit_fleet(planned: Baseline, given: GivenStock) -> Fleet:
    """Each formation has its own working of the timetable. What does not fit is noted."""
    typed = retyped(planned.plan, given)
    fleet = derive_fleet(planned if typed is planned.plan else Baseline(typed))
    index, notes = planned.formation_index, []
    for own in given.units:
        if own.id not in index:
            notes.append(
                f"{own.place}: formation {own.id} is not in the timetable of {fleet.date}, so it "
                "is left out; correct its name, or add it to the workings"
            )
    if given.workings:
        workings = list(fleet.workings)
        if faults := _follow(workings, given, planned):
            notes += [*faults, "The given roster does not fit this day, so a derived one is used"]
        else:
            fleet = replace(fleet, workings=tuple(workings))
    units = {unit.id: unit for unit in given.units}
    listed = tuple(
        _unit(replace(unit, depot=working.depot), units.get(unit.id), fleet.date)
        for unit, working in zip(fleet.units, fleet.workings, strict=True)
    )
    depots = (*fleet.depots, *(w.depot for w in fleet.workings), *(u.depot for u in listed))
    if len(notes) > _SHOWN:
        notes[_SHOWN - 1 : -1] = [f"{len(notes) - _SHOWN} more rows do not fit"]
    return replace(
        fleet,
        pattern=pattern_of(planned),
        limits=given.limits or fleet.limits,
        depots=tuple(dict.fromkeys(depots)),
        units=listed,
        derived=not (given.assigned or units.keys() & index.keys()),
        given=given.digest,
        notes=(*given.notes, *notes),
    )


def roster_faults(planned: Baseline, given: GivenStock) -> list[str]:
    """Why the given roster could not be used on this day, if it could not."""
    if not given.workings:
        return []
    fleet = derive_fleet(Baseline(retyped(planned.plan, given)))
    return _follow(list(fleet.workings), given, planned)


def _follow(workings: list[Working], given: GivenStock, planned: Baseline) -> list[str]:
    faults = list(_roster(workings, given.workings, planned))
    return faults or list(_rounds(workings, given, planned.formation_index))


def _unit(unit: Unit, own: GivenUnit | None, today: datetime.date) -> Unit:
    if own is None:
        return unit
    return replace(
        unit,
        depot=unit.depot if own.depot is None else own.depot,
        km=unit.km if own.km is None else own.km,
        short_on=min(own.short_on or unit.short_on, today),
        periodic_on=min(own.periodic_on or unit.periodic_on, today),
    )


def _roster(
    workings: list[Working], given: Sequence[GivenWorking], planned: Baseline
) -> Iterator[str]:
    """Change the workings in place, and give the rows that do not fit."""
    index = planned.formation_index
    rows = {index[own.formation]: own for own in given if own.formation in index}
    for number, own in rows.items():
        workings[number] = replace(workings[number], id=own.name or workings[number].id)
    named = index | {working.id: number for number, working in enumerate(workings)}
    for own in given:
        if own.formation not in index:
            yield f"{own.place}: there is no formation {own.formation}; correct or remove the row"
            continue
        old = workings[index[own.formation]]
        if own.start not in (None, old.start):
            start = old.start or "no station"
            yield f"{own.place}: {old.id} now starts at {start}; correct the row"
        elif own.successor and own.successor not in named:
            yield f"{own.place}: there is no working {own.successor}; name the next day's"
        elif MORNING in (own.short, own.periodic) and not old.pause:
            yield f"{own.place}: {old.id} has no midday break at a depot; inspect it at night"
        else:
            successor = named.get(own.successor, old.successor)
            new = replace(
                old,
                depot=old.depot if own.depot is None else own.depot,
                successor=successor,
                end=workings[successor].start,
            )
            workings[index[own.formation]] = replace(
                new,
                short=_slot(new, old.short, own.short, SHORT_SECONDS),
                periodic=_slot(new, old.periodic, own.periodic, PERIODIC_SECONDS),
            )


def _slot(working: Working, old: Slot | None, half: int | None, seconds: int) -> Slot | None:
    if half is None:
        return None
    depot = working.pause.depot if working.pause and half != EVENING else working.end
    return old if old and (old.depot, old.half) == (depot, half) else Slot(depot, half, seconds)


def _rounds(
    workings: Sequence[Working], given: GivenStock, index: Mapping[str, int]
) -> Iterator[str]:
    """Every working must follow exactly one, and every round must have both inspections."""
    rows = {index[own.formation]: own.place for own in given.workings}
    places = {workings[number].id: place for number, place in rows.items()}
    sheet = given.workings[0].place.rpartition(",")[0]
    for name, times in Counter(working.id for working in workings).items():
        if times > 1:
            yield f"{places.get(name, sheet)}: two workings are called {name}; rename one"
    before = Counter(working.successor for working in workings)
    if len(before) < len(workings):
        for number, working in enumerate(workings):
            if before[number] != 1:
                problem = f"{working.id} is the next of {before[number]} workings"
                yield f"{places.get(working.id, sheet)}: {problem}; make it the next of exactly one"
        return
    left = set(range(len(workings)))
    while left:
        members, number = [], min(left)
        while number in left:
            left.remove(number)
            members.append(workings[number])
            number = members[-1].successor
        for kind in ("short", "periodic"):
            if not any(getattr(each, kind) for each in members):
                problem = f"the round of {members[0].id} has no {kind} inspection"
                yield f"{places.get(members[0].id, sheet)}: {problem}; add one to a working"
