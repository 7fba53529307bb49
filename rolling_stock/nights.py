"""From one day's fleet to the next day's."""

import datetime

from msgspec.structs import replace

from rolling_stock import roster
from rolling_stock.checks import Stock, has_time
from rolling_stock.decisions import inspected
from rolling_stock.fleet import Fleet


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


def carried_over(stock: Stock) -> Fleet:
    """A formation that is not where its working starts exchanges that for one that it can work."""
    fleet, nights = next_morning(stock), [each.night for each in stock.itineraries]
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
