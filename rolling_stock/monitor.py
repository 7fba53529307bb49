"""The formation monitor."""

import datetime

from rescheduling.railway.japanese import each_in_both
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.whereabouts import whereabouts
from rescheduling.traffic.wording import stretch
from rolling_stock import roster
from rolling_stock.checks import Stock, has_time
from rolling_stock.counts import counts
from rolling_stock.fleet import OUTSIDE, Fleet, Inspection, Unit
from rolling_stock.requests import open_requests
from rolling_stock.wire import Bar, Due, FormationRow, Monitor
from rolling_stock.wording import WARNINGS, place_name


def monitor(stock: Stock) -> Monitor:
    day, fleet = stock.day, stock.fleet
    return Monitor(
        revision=day.log.revision,
        now=day.now,
        limits=fleet.limits,
        formations=[_row(stock, index) for index in range(len(fleet.units))],
        warnings=stock.warnings(),
        requests=list(open_requests(stock)),
        kinds=WARNINGS,
        silenced=sorted(fleet.silenced),
        counts=counts(stock),
        sidings={each.id: each.name for each in day.working.layout.stations if each.stabling},
        derived=fleet.derived,
        notes=each_in_both(fleet.notes),
    )


def _row(stock: Stock, index: int) -> FormationRow:
    day, fleet, working, layout = (
        stock.day,
        stock.fleet,
        stock.day.working,
        stock.day.working.layout,
    )
    unit, itinerary, where = fleet.units[index], stock.itineraries[index], whereabouts(day, index)
    done, trips = len(where.behind), itinerary.trips
    stay = itinerary.stay(done)[0]
    state, place = "stabled", place_name(layout, stay)
    if where.ahead and trips[done].begun:
        here = working.station(where.call)
        state, place = "standing", here.name
        if where.left:
            state, place = "running", stretch(layout, here.id, working.station(where.call + 1).id)
    elif stay == OUTSIDE:
        state = "outside"
    elif done and not trips[done - 1].stabled:
        state = "standing"
    on_duty = bool(where.ahead) and state in ("running", "standing")
    event = 2 * where.call + (2 + ARRIVAL if where.left else DEPARTURE)
    return FormationRow(
        id=unit.id,
        type=unit.type,
        cars=unit.cars,
        depot=place_name(layout, unit.depot),
        working="/".join(dict.fromkeys(fleet.workings[each].id for each in unit.cell)),
        state=state,  # type: ignore[arg-type]
        train=working.number(where.call) if on_duty else "",
        call=where.call if where.ahead else NONE,
        place=place,
        delay=day.delay.item(event) if on_duty else 0,
        bars=_bars(stock, index),
        ends=place_name(layout, itinerary.night),
        planned_end=place_name(layout, stock.needs[index].tomorrow),
        km_today=sum(trip.metres for trip in trips) // 1000,
        km=unit.km,
        short=_due(stock, index, "short"),
        periodic=_due(stock, index, "periodic"),
        withdrawn=unit.withdrawn,
        reservations=stock.needs[index].unit.reservations,
        warnings=[stock.warning_id(*fault) for fault in stock.faults if fault[0] == index],
    )


def _bars(stock: Stock, index: int) -> list[Bar]:
    working = stock.day.working
    planned, own = working.planned, working.baseline.workings[index]
    warned = {t.first for fault, trips in stock.faults.items() if fault[0] == index for t in trips}
    return [
        Bar(
            *(trip.first, working.number(trip.first)),
            *(working.station(trip.first).name, working.station(trip.last).name),
            *(trip.departs, trip.arrives),
            *(planned.departure.item(trip.first), planned.arrival.item(trip.last)),
            begun=trip.begun,
            changed=not any(first <= trip.first < last for first, last in own),
            warned=trip.first in warned,
        )
        for trip in stock.itineraries[index].trips
    ]


def _due(stock: Stock, index: int, inspection: Inspection) -> Due:
    fleet, unit = stock.fleet, stock.fleet.units[index]
    last = unit.short_on if inspection == "short" else unit.periodic_on
    if slot := stock.needs[index].slots.get(inspection):
        today = "booked" if has_time(stock.itineraries[index], slot) else "missed"
        depot = place_name(stock.day.working.layout, slot.depot)
        return Due(last, fleet.date, today, depot)  # type: ignore[arg-type]
    days = _next_short(fleet, unit) if inspection == "short" else roster.periodic_day(fleet, unit)
    return Due(
        last, fleet.date + datetime.timedelta(days), "done" if last == fleet.date else "", None
    )


def _next_short(fleet: Fleet, unit: Unit) -> int:
    index, working, day = fleet.units.index(unit), unit.rostered, 0
    while True:
        working, day = fleet.workings[working].successor, day + 1
        cell = fleet.ahead[day - 1][index] if day <= len(fleet.ahead) else (working, working)
        if fleet.slot(cell, "short"):
            return day
