"""The plan of the built-in railway, which is the same on every day."""

import datetime
from collections.abc import Mapping
from itertools import pairwise

from controlroom.demo import geography, services, workings
from controlroom.demo.connections import connections
from controlroom.demo.platforms import Visit, allot_platforms
from rescheduling.railway.plan import Call, Plan, Train
from rescheduling.railway.text import Text


def build_plan(date: datetime.date) -> Plan:
    trips = services.trips()
    stays = workings.stays(trips)
    platforms = allot_platforms(trips, stays)
    return Plan(
        name=Text("Shiroyama Railway", "城山鉄道"),
        timezone="Asia/Tokyo",
        date=date,
        stations=geography.stations(),
        sections=geography.sections(),
        routes=services.ROUTES,
        trains=tuple(_train(trip, platforms) for trip in trips),
        formations=workings.formations(trips, stays),
        crossings=geography.crossings(),
        connections=tuple(connections(trips)),
    )


def _train(trip: services.Trip, platforms: Mapping[Visit, str]) -> Train:
    lines = [geography.line_between(a.station, b.station) for a, b in pairwise(trip.timings)]
    calls = tuple(
        Call(at.station, at.arrival, at.departure, platforms[trip, index], line, at.stops)
        for index, (at, line) in enumerate(zip(trip.timings, [*lines, None], strict=True))
    )
    route = trip.service.route
    return Train(trip.number, trip.number, route.id, calls, empty=route == services.EMPTY)
