"""A fleet and a roster for a plan that has neither. They raise no warning."""

import datetime
import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

import msgspec
from msgspec.structs import replace

from rescheduling.railway.plan import Formation
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.baseline import Baseline, Stint
from rolling_stock.fleet import (
    EVENING,
    FOR_GOOD,
    MORNING,
    OUTSIDE,
    Break,
    Fleet,
    Limits,
    Slot,
    Unit,
    Working,
)

SHORT_SECONDS, PERIODIC_SECONDS = 2 * HOUR, 6 * HOUR
_SHIFT_ENDS = 20 * HOUR
_BREAK = SHORT_SECONDS + HOUR // 2  # so that a little lateness still leaves time to inspect
_SPARE_DAYS = 2  # short inspections are rostered this much more often than they must be
_HEADROOM = 1.1


def pattern_of(baseline: Baseline) -> str:
    formations = baseline.plan.formations
    return hashlib.sha256(msgspec.json.encode(formations)).hexdigest()


def derive_fleet(baseline: Baseline) -> Fleet:
    plan = baseline.plan
    depots = [station.id for station in plan.stations if station.depot]
    depots += [OUTSIDE] * (OUTSIDE in {f.station or OUTSIDE for f in plan.formations})
    visited = [_stations(baseline, stints) for stints in baseline.workings]
    reach: dict[str, frozenset[str]] = defaultdict(frozenset)
    for formation, stations in zip(plan.formations, visited, strict=True):
        reach[formation.type] |= stations
    workings = [
        _working(baseline, index, depots, tuple(t for t in reach if visited[index] <= reach[t]))
        for index in range(len(plan.formations))
    ]
    cycles: list[list[int]] = []
    for kind in reach:
        members = [n for n, formation in enumerate(plan.formations) if formation.type == kind]
        _join_nights(workings, members)
        cycles += _cycles(workings, members, depots)
    for cycle in cycles:
        _place_inspections(workings, cycle, depots)
    limits = _limits(workings, cycles)
    units = {
        index: _unit(plan.formations[index], plan.date, workings, cycle, place, limits)
        for cycle in cycles
        for place, index in enumerate(cycle)
    }
    listed = tuple(units[index] for index in sorted(units))
    owners = tuple(dict.fromkeys([*depots, *(working.depot for working in workings)]))
    return Fleet(
        plan.date, pattern_of(baseline), limits, owners, dict(reach), tuple(workings), listed
    )


def _stations(baseline: Baseline, stints: list[Stint]) -> frozenset[str]:
    found = {s for first, last in stints for s in baseline.calls.station[first : last + 1].tolist()}
    return frozenset(baseline.layout.stations[each].id for each in found)


def _working(baseline: Baseline, index: int, depots: list[str], types: tuple[str, ...]) -> Working:
    formation, stints, calls = (
        baseline.plan.formations[index],
        baseline.workings[index],
        baseline.calls,
    )
    start = formation.station or OUTSIDE
    rests = [
        OUTSIDE if leg.then == "leave" else baseline.layout.stations[calls.station[stint.last]].id
        for leg, stint in zip(formation.legs, stints, strict=True)
    ]
    stays = [
        Break(rests[n], calls.arrival.item(one.last), calls.departure.item(other.first), n + 1)
        for n, (one, other) in enumerate(pairwise(stints))
        if rests[n] in depots and formation.legs[n].then == "stable"
    ]
    long = (stay for stay in stays if stay.until - max(stay.since, Slot("", 0, 0).since) >= _BREAK)
    pause = max(long, key=lambda stay: stay.until - stay.since, default=None)
    if not stints and start in depots:
        pause = Break(start, 0, FOR_GOOD, 0)
    cut = pause.legs if pause else 0
    morning, evening = (baseline.metres_of(half) // 1000 for half in (stints[:cut], stints[cut:]))
    name = f"W{index + 1:0{len(str(len(baseline.workings)))}}"
    end = rests[-1] if rests else start
    return Working(name, "", start, end, (morning, evening), types, not stints, pause)


def _join_nights(workings: list[Working], members: list[int]) -> None:
    """Where more workings end than start, the surplus run empty overnight to where they lack."""
    wanted, surplus = Counter(workings[each].start for each in members), []
    for index in sorted(members, key=lambda each: not workings[each].spare):
        if wanted[workings[index].end]:
            wanted[workings[index].end] -= 1
        else:
            surplus.append(index)
    for index, place in zip(surplus, wanted.elements(), strict=True):
        workings[index] = replace(workings[index], end=place)


def _loops(workings: list[Working], members: list[int]) -> Iterator[list[int]]:
    """The workings in the shortest rounds that a walk from night to night comes upon."""
    leaving: dict[str, list[int]] = defaultdict(list)
    for index in members:
        leaving[workings[index].start].append(index)
    for place in list(leaving):
        way: list[int] = []
        while leaving[place]:
            way.append(leaving[place].pop(0))
            place = workings[way[-1]].end
            starts = [workings[each].start for each in way]
            if place in starts:
                yield way[starts.index(place) :]
                del way[starts.index(place) :]


def _cycles(workings: list[Working], members: list[int], depots: list[str]) -> list[list[int]]:
    """One round for each depot, as far as the loops can be joined where they spend a night."""
    owned: dict[str, list[int]] = defaultdict(list)
    homeless = []
    for loop in sorted(_loops(workings, members), key=len):
        if near := [workings[each].start for each in loop if workings[each].start in depots]:
            depot = min(near, key=lambda each: len(owned[each]))
            owned[depot] = _joined(workings, owned[depot], loop) or loop
        else:
            homeless.append(loop)
    cycles = {depot: cycle for depot, cycle in owned.items() if cycle}
    # A depot with no spare has no working free for a periodic inspection, so it shares another's.
    for depot in [d for d, cycle in cycles.items() if not any(workings[n].spare for n in cycle)]:
        _attach(workings, cycles, depot, cycles.pop(depot))
    for loop in homeless:
        _attach(workings, cycles, workings[loop[0]].start, loop)
    for depot, cycle in cycles.items():
        for index, successor in pairwise([*cycle, cycle[0]]):
            workings[index] = replace(workings[index], depot=depot, successor=successor)
    return list(cycles.values())


def _attach(
    workings: list[Working], cycles: dict[str, list[int]], home: str, loop: list[int]
) -> None:
    for depot, cycle in cycles.items():
        if joined := _joined(workings, cycle, loop):
            cycles[depot] = joined
            return
    cycles[home] = loop


def _joined(workings: list[Working], cycle: list[int], loop: list[int]) -> list[int] | None:
    for turn, index in enumerate(loop):
        nights = [
            n for n, each in enumerate(cycle) if workings[each].start == workings[index].start
        ]
        if nights:
            place = nights[len(cycle) * 7 % len(nights)]  # spread them round the cycle
            return [*cycle[:place], *loop[turn:], *loop[:turn], *cycle[place:]]
    return None


def _place_inspections(workings: list[Working], cycle: list[int], depots: list[str]) -> None:
    places = {*depots, workings[cycle[0]].depot}

    def slot(working: Working) -> Slot | None:
        if working.pause and not working.spare:
            return Slot(working.pause.depot, MORNING, SHORT_SECONDS)
        return Slot(working.end, EVENING, SHORT_SECONDS) if working.end in places else None

    possible = [n for n, index in enumerate(cycle) if slot(workings[index])]
    chosen, reach = [possible[0]], Limits().short_days - _SPARE_DAYS
    for here, after in pairwise([*possible[1:], possible[0] + len(cycle)]):
        if after - chosen[-1] > reach or workings[cycle[here]].spare:
            chosen.append(here)
    for index in (cycle[n] for n in chosen):
        workings[index] = replace(workings[index], short=slot(workings[index]))
    spares = [index for index in cycle if workings[index].spare and workings[index].start in places]
    for index in spares:
        whole_day = Slot(workings[index].start, EVENING, PERIODIC_SECONDS, until=_SHIFT_ENDS)
        workings[index] = replace(workings[index], periodic=whole_day)
    if not spares:
        first = workings[cycle[chosen[0]]]
        workings[cycle[chosen[0]]] = replace(first, periodic=first.short)


def _gaps(workings: list[Working], cycle: list[int], kind: str) -> list[list[int]]:
    """The workings from each inspection of a kind up to the next."""
    marks = [n for n, index in enumerate(cycle) if getattr(workings[index], kind)]
    return [(2 * cycle)[a:b] for a, b in pairwise([*marks, marks[0] + len(cycle)])]


def _limits(workings: list[Working], cycles: list[list[int]]) -> Limits:
    """The usual limits, raised where the timetable leaves no way to keep them."""
    usual = Limits()
    shorts = [len(gap) for cycle in cycles for gap in _gaps(workings, cycle, "short")]
    gaps = [gap for cycle in cycles for gap in _gaps(workings, cycle, "periodic")]
    km = [sum(sum(workings[index].km) for index in [*gap, gap[0]]) for gap in gaps]
    return Limits(
        max([usual.short_days, *shorts]),
        max([usual.periodic_days, *map(len, gaps)]),
        max([usual.periodic_km, *(round(_HEADROOM * each) for each in km)]),
    )


def _unit(
    formation: Formation,
    date: datetime.date,
    workings: list[Working],
    cycle: list[int],
    place: int,
    limits: Limits,
) -> Unit:
    """It is given a past, in which it has gone round the roster and been inspected in turn."""
    past = [
        workings[cycle[(place - ago) % len(cycle)]] for ago in range(1, limits.periodic_days + 1)
    ]
    coming = [workings[index] for index in islice(2 * cycle, place, place + len(cycle))]
    wait = next(n for n, working in enumerate(coming) if working.periodic)
    room = limits.periodic_km / _HEADROOM - sum(sum(each.km) for each in coming[: wait + 1])
    km = list(accumulate((sum(working.km) for working in past), initial=0))
    visits = [ago for ago, working in enumerate(past, 1) if working.periodic]
    fitting = [a for a in visits if a + wait <= limits.periodic_days and km[a - 1] <= room]
    ago = fitting[place % len(fitting)] if fitting else visits[0]
    short = next(ago for ago, working in enumerate(past, 1) if working.short)
    index, day = cycle[place], datetime.timedelta(days=1)
    return Unit(
        id=formation.id,
        type=formation.type,
        cars=formation.cars,
        depot=workings[index].depot,
        km=km[ago - 1],
        short_on=date - short * day,
        periodic_on=date - ago * day,
        rostered=index,
        cell=(index, index),
    )
