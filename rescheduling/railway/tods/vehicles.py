"""The railway's own vehicles, in place of derived formations."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import accumulate, count, cycle, groupby
from typing import NamedTuple

from msgspec.structs import replace

from rescheduling.railway.plan import Formation, Plan
from rescheduling.railway.problems import Problems
from rescheduling.railway.tods.dated import dated_rows
from rescheduling.railway.tods.supplements import Supplemented

_SHOWN = 10


class Vehicles(NamedTuple):
    of_trip: dict[str, str]
    spare: list[str]
    notes: list[str]


def read_vehicles(tods: Supplemented, date: datetime.date, trips: Collection[str]) -> Vehicles:
    """A vehicle with no block on the date is a spare, unless it works only other routes."""
    problems, table = Problems(), tods.own("vehicle_assignments")
    if not table.has():  # then vehicles.txt is of no use, and may be some other extension's
        return Vehicles({}, [], [])
    listed: list[str] = []
    with problems.at():
        listed = [vehicle for (vehicle,) in tods.own("vehicles").rows(["vehicle_id"])]
    given: dict[tuple[str, str], str] = {}
    blocks: dict[str, set[str]] = defaultdict(set)
    rows = dated_rows(table, ["block_id", "vehicle_id"], ["service_id"], problems)
    for day, (block, vehicle, service) in rows:
        blocks[vehicle].add(block)
        if day == date and given.setdefault((block, service), vehicle) != vehicle:
            problem = f"block {block} has the vehicle {given[block, service]} already"
            problems.add(table, problem, "give a block one vehicle a day")
    problems.check()
    own = {trip: tods.trips[trip] for trip in trips if trip in tods.trips}
    found = {
        trip: given.get((row["block_id"], row["service_id"])) or given.get((row["block_id"], ""))
        for trip, row in own.items()
    }
    of_trip = {trip: vehicle for trip, vehicle in found.items() if vehicle}
    if not of_trip:
        note = f"{table.name}: no train has a vehicle on {date}, so the formations are derived"
        return Vehicles({}, [], [note] * bool(listed or blocks))
    routes, busy = {row["route_id"] for row in own.values()}, set(given.values())
    ours = {row["block_id"] for row in tods.trips.values() if row["route_id"] in routes}
    free = (vehicle for vehicle in dict.fromkeys([*listed, *blocks]) if vehicle not in busy)
    return Vehicles(of_trip, [v for v in free if not blocks.get(v) or blocks[v] & ours], [])


def with_vehicles(plan: Plan, vehicles: Vehicles) -> Plan:
    """A derived working is cut wherever it passes from one vehicle's trains to another's."""
    parts = list(_parts(plan, vehicles.of_trip))
    taken = {*vehicles.of_trip.values(), *vehicles.spare}
    names = (name for number in count(1) if (name := f"F{number}") not in taken)
    formations: dict[str, Formation] = {}
    notes, derived = [], []
    for part in parts:
        name = part.id if part.id and part.id not in formations else next(names)
        if part.id and name != part.id:
            notes.append(
                f"Vehicle {part.id} cannot reach train {part.legs[0].train} in time, so the "
                f"derived formation {name} works it; check its blocks in vehicle_assignments.txt"
            )
        derived += [name] * (name != part.id)
        formations[name] = replace(part, id=name)
    if derived:
        shown = ", ".join([*derived[:_SHOWN], *["…"] * (len(derived) > _SHOWN)])
        notes.append(f"{len(derived)} formations are derived, for trains with no vehicle: {shown}")
    homes = cycle([each for each in plan.formations if not each.legs] or plan.formations)
    for name, home in zip(vehicles.spare, homes, strict=False):
        formations[name] = replace(home, id=name, legs=())
    gone = {"spares", *["workings"] * (not derived)}
    plan = replace(
        plan,
        formations=tuple(formations.values()),
        derived=tuple(each for each in plan.derived if each not in gone),
        notes=(*plan.notes, *notes),
    )
    room = _room(plan)
    stations = (
        replace(each, turnback=True, stabling=max(each.stabling, room[each.id]))
        if room[each.id]
        else each
        for each in plan.stations
    )
    return replace(plan, stations=tuple(stations))


def _parts(plan: Plan, of_trip: Mapping[str, str]) -> Iterator[Formation]:
    """Each is named for its vehicle, or not at all."""
    trains = {train.id: train for train in plan.trains}
    for formation in plan.formations:
        for vehicle, group in groupby(formation.legs, lambda leg: of_trip.get(leg.train, "")):
            *legs, last = group
            legs.append(replace(last, then="stable"))
            start = trains[legs[0].train].calls[legs[0].first].station
            yield replace(formation, id=vehicle, station=start, legs=tuple(legs))


def _room(plan: Plan) -> Counter[str]:
    """The most formations that are stabled at each station at once."""
    trains = {train.id: train for train in plan.trains}
    changes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for formation in plan.formations:
        changes[formation.station or ""].append((-1, 1))
        stabled = True
        for leg in formation.legs:
            first, last = (trains[leg.train].calls[end] for end in (leg.first, leg.last))
            changes[first.station] += [(first.arrival + 1, -1)] * stabled
            stabled = leg.then == "stable"
            changes[last.station] += [(last.departure, 1)] * stabled
    peaks = {s: max([0, *accumulate(n for _, n in sorted(c))]) for s, c in changes.items()}
    return Counter(peaks)
