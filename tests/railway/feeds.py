"""Tiny GTFS feeds for tests.

A train is written as its calls: `A 08:00, B 08:05/08:06, C -, D (08:12), E 08:15`. A dash is a
stop with no time, and brackets are a pass.
"""

from datetime import date

from rescheduling.railway.service_time import clock
from rescheduling.railway.timetable import read_plan

TUESDAY = date(2026, 6, 2)
WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"


def write_feed(folder, trains, *, at=None, route_of=None, blocks=None, **tables):
    """`at` places stops in kilometres east and north. A table given as None is left out."""
    at, routes, blocks = at or {}, route_of or {}, blocks or {}
    stop_times, stops = [], {}
    for train, calls in trains.items():
        for sequence, call in enumerate(calls.split(", "), 1):
            stop, times = call.split()
            arrival, _, departure = times.strip("(-)").partition("/")
            passes = int(times.startswith("("))
            stop_times.append(
                f"{train},{arrival},{departure or arrival},{stop},{sequence},{passes},{passes}"
            )
            east, north = at.get(stop, (None, None))
            position = "," if east is None else f"{1 + north / 111.195:.6f},{east / 111.178:.6f}"
            stops[stop] = f"{stop},{stop},{position}"
    route_ids = dict.fromkeys(routes.get(train, "R") for train in trains)
    files = {
        "agency": ["agency_name,agency_timezone", "Coast Railway,Asia/Tokyo"],
        "calendar": [WEEK, "S,1,1,1,1,1,0,0,20260101,20261231"],
        "routes": ["route_id,route_short_name,route_type", *(f"{r},{r},2" for r in route_ids)],
        "stops": ["stop_id,stop_name,stop_lat,stop_lon", *sorted(stops.values())],
        "trips": [
            "route_id,service_id,trip_id,block_id",
            *(f"{routes.get(train, 'R')},S,{train},{blocks.get(train, '')}" for train in trains),
        ],
        "stop_times": [
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type",
            *stop_times,
        ],
    } | tables
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        if lines is not None:
            (folder / f"{name}.txt").write_text("\n".join(lines), encoding="utf-8")
    return folder


def plan_of(folder, trains, **details):
    return read_plan(write_feed(folder, trains, **details), TUESDAY)


def train(plan, name):
    return next(train for train in plan.trains if train.id == name)


def station(plan, name):
    return next(station for station in plan.stations if station.id == name)


def written(plan, name):
    """A train in the notation that it was given in."""

    def times(call):
        text = "/".join(
            clock(time, exact=time % 60 != 0)
            for time in dict.fromkeys((call.arrival, call.departure))
        )
        return text if call.stops else f"({text})"

    return ", ".join(f"{call.station} {times(call)}" for call in train(plan, name).calls)


def way(plan, name):
    return "".join(call.station for call in train(plan, name).calls)


def lines(plan):
    return {"".join(sorted((s.a, s.b))): [line.id for line in s.lines] for s in plan.sections}


def workings(plan):
    return [
        " ".join(f"{leg.train} {leg.then}" for leg in formation.legs)
        for formation in plan.formations
        if formation.legs
    ]
