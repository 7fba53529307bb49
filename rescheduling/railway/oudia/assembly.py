"""The steps from a diagram's columns to a plan, in order."""

import datetime

from rescheduling.railway.derivation import derive
from rescheduling.railway.derivation.draft import Draft, Stop, Trip
from rescheduling.railway.oudia.columns import Column
from rescheduling.railway.oudia.document import Document
from rescheduling.railway.plan import Plan, Route
from rescheduling.railway.text import Text

TIMEZONE = "Asia/Tokyo"


def assemble(
    document: Document, name: Text, date: datetime.date, routes: list[Route], columns: list[Column]
) -> Plan:
    places = sorted({e.place for c in columns for e in c.entries}, key=lambda place: place.row)
    stops = {place.id: Stop(place.id, Text.same(place.id)) for place in places}
    trips = tuple(
        Trip(
            c.id,
            c.number,
            routes[c.kind].id,
            "",
            tuple(e.place.id for e in c.entries),
            tuple(e.arrival for e in c.entries),
            tuple(e.departure for e in c.entries),
            tuple(e.stops for e in c.entries),
        )
        for c in columns
    )
    used = tuple(routes[kind] for kind in sorted({column.kind for column in columns}))
    return derive(Draft(name, TIMEZONE, date, stops, used, trips, notes=tuple(document.notes)))
