"""From one day's fleet to the next day's."""

import datetime

from msgspec.structs import replace

from rescheduling.traffic.baseline import Baseline
from rolling_stock import roster
from rolling_stock.checks import Stock, has_time
from rolling_stock.decisions import inspected
from rolling_stock.derivation import pattern_of
from rolling_stock.fleet import Fleet, Unit
from rolling_stock.given import GivenStock, fit_fleet


def morning_fleet(planned: Baseline, given: GivenStock, earlier: Stock | None) -> Fleet:
    """It goes on from the day before if that had the same workings."""
    fresh = fit_fleet(planned, given)
    if earlier is None:
        return fresh
    before = earlier.fleet
    follows = fresh.date - before.date == datetime.timedelta(days=1)
    if follows and before.pattern == pattern_of(planned) and not given.assigned:
        carried = carried_over(earlier, fresh)
        units = (
            replace(unit, type=new.type, cars=new.cars, depot=new.depot)
            for unit, new in zip(carried.units, fresh.units, strict=True)
        )
        fleet = replace(fresh, units=tuple(units), ahead=carried.ahead, silenced=carried.silenced)
        if fresh.given == before.given:
            return fleet
        return _with_history(fleet, {each.id for each in given.units}, fresh.units)
    fleet = started_afresh(fresh, before)
    if fresh.derived or fresh.given != before.given:
        return fleet
    return _with_history(fleet, {each.id for each in fleet.units}, next_morning(earlier).units)


def _with_history(fleet: Fleet, names: set[str], others: tuple[Unit, ...]) -> Fleet:
    """These formations take their distances and inspections from their namesakes."""
    known = {each.id: each for each in others if each.id in names}
    units = (
        replace(unit, km=other.km, short_on=other.short_on, periodic_on=other.periodic_on)
        for unit in fleet.units
        for other in [known.get(unit.id, unit)]
    )
    return replace(fleet, units=tuple(units))


def next_morning(stock: Stock) -> Fleet:
    """With the cells that were meant for it. An inspection that had its time is taken as done."""
    fleet, units = stock.fleet, []
    days = zip(fleet.units, stock.needs, stock.itineraries, roster.tomorrow(fleet), strict=True)
    for unit, needs, itinerary, cell in days:
        unit = replace(unit, km=unit.km + sum(trip.metres for trip in itinerary.trips) // 1000)
        for inspection, slot in needs.slots.items():
            if has_time(itinerary, slot):
                unit = inspected(unit, inspection, fleet)
        if withdrawn := unit.withdrawn:
            unit = replace(unit, withdrawn=replace(withdrawn, since=0, days=withdrawn.days - 1))
        successor = fleet.workings[unit.rostered].successor
        units.append(replace(unit, rostered=successor, cell=cell, reservations=()))
    date = fleet.date + datetime.timedelta(days=1)
    return replace(fleet, date=date, units=tuple(units), ahead=fleet.ahead[1:])


def carried_over(stock: Stock, fresh: Fleet | None = None) -> Fleet:
    """A formation that is not where its working starts exchanges that for one that it can work."""
    fleet, nights = next_morning(stock), [each.night for each in stock.itineraries]
    if fresh and fresh.workings != fleet.workings:  # what was accepted was for another roster
        fleet = replace(fleet, workings=fresh.workings, ahead=())
    cells = roster.at_their_places(fleet, [unit.cell for unit in fleet.units], nights)
    units = (replace(unit, cell=cell) for unit, cell in zip(fleet.units, cells, strict=True))
    return replace(fleet, units=tuple(units))


def started_afresh(derived: Fleet, earlier: Fleet) -> Fleet:
    """Other workings need another roster. What is out of use stays so, and what is silenced."""
    withdrawn = {
        unit.id: replace(unit.withdrawn, since=0) for unit in earlier.units if unit.withdrawn
    }
    units = tuple(replace(unit, withdrawn=withdrawn.get(unit.id)) for unit in derived.units)
    return replace(derived, units=units, silenced=earlier.silenced)
