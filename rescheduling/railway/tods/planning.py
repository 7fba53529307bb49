"""From the draft of a feed that has TODS files to its plan."""

from msgspec.structs import replace

from rescheduling.railway.derivation import derive
from rescheduling.railway.derivation.draft import Draft
from rescheduling.railway.plan import Plan
from rescheduling.railway.tods.supplements import Supplemented
from rescheduling.railway.tods.vehicles import read_vehicles, with_vehicles

_DEPOTS = ("garage", "depot", "yard")
_NOTES_SHOWN = 20


def derive_with_tods(draft: Draft, tods: Supplemented) -> Plan:
    vehicles = read_vehicles(tods, draft.date, [trip.id for trip in draft.trips])
    # All the blocks of one vehicle are one working. No id in a table has a NUL.
    trips = (
        replace(trip, block=f"\0{vehicles.of_trip[trip.id]}")
        if trip.id in vehicles.of_trip
        else trip
        for trip in draft.trips
    )
    plan = derive(replace(draft, trips=tuple(trips)))
    plan = with_vehicles(plan, vehicles) if vehicles.of_trip else plan
    kinds = tods.own("stops_supplement").rows(["stop_id"], ["tods_location_type"])
    depots = {stop for stop, kind in kinds if kind.casefold() in _DEPOTS}
    stations = (
        replace(each, depot=True) if each.stabling and depots & {each.id, *each.aliases} else each
        for each in plan.stations
    )
    trains = (
        replace(each, empty=True) if {each.id, each.id.rpartition("@")[0]} & tods.empty else each
        for each in plan.trains
    )
    notes = list(tods.notes)
    if len(notes) > _NOTES_SHOWN:
        notes[_NOTES_SHOWN:] = [f"{len(notes) - _NOTES_SHOWN} more rows of supplements are unused"]
    return replace(
        plan,
        stations=tuple(stations),
        trains=tuple(trains),
        notes=(*plan.notes, *notes, *vehicles.notes),
    )
