"""The trips of one day, with their calls. A faulty trip is left out and noted."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from msgspec.structs import replace

from rescheduling.railway.derivation.draft import Stop, Trip
from rescheduling.railway.errors import BadInput
from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.gtfs.numbers import number_from_time, numbers_from_ids
from rescheduling.railway.gtfs.routes import FeedRoute
from rescheduling.railway.service_time import clock
from rescheduling.railway.tables import number, without_point
from rescheduling.railway.times import read_time

TRIP_COLUMNS = ("route_id", "trip_id", "service_id")
_STOP_TIME_COLUMNS = ("trip_id", "stop_sequence", "stop_id", "arrival_time", "departure_time")
# Only the first is standard.
_NUMBER_COLUMNS = ("trip_short_name", "train_number", "train_id")
_NOT_SERVED = 1
_LEAST_HEADWAY = 10  # seconds; less is a slip, such as minutes or 1,800 read as 1.8
_MOST_RUNS = 2880  # of one row of frequencies.txt: a train every 30 seconds, all day


class ListedTrip(NamedTuple):
    """A row of trips.txt."""

    id: str
    route: str
    service: str
    block: str
    direction: str
    number: str


_StopTime = tuple[float, str, int | None, int | None, bool]
"""Sequence, stop, arrival, departure, and whether the train stops."""


def list_trips(
    feed: Feed, routes: Mapping[str, FeedRoute], others: Container[str]
) -> list[ListedTrip]:
    table = feed.required("trips")
    optional = ["block_id", "direction_id", *_NUMBER_COLUMNS]
    rows = table.rows(TRIP_COLUMNS, optional)
    trips = []
    for route, trip, service, block, direction, *names in rows:
        if route not in routes:
            if route not in others:
                problem = f"train {trip} is left out, as route {route!r} is not in routes.txt"
                feed.leave_out(trip, table.describe(problem, "add it there"))
            continue
        # Some feeds put the kind of train where its number belongs.
        name = next((name for name in names if any(map(str.isdigit, name))), "")
        trips.append(ListedTrip(trip, route, service, block, direction, without_point(name)))
    if not trips:
        raise BadInput(
            f"{table.name}: no trip has the route_id {' or '.join(list(routes)[:8])}; "
            "add the trips, or choose another route"
        )
    return trips


def read_trips(
    feed: Feed,
    listed: list[ListedTrip],
    stops: Mapping[str, Stop],
    routes: Mapping[str, FeedRoute],
) -> list[Trip]:
    by_id = {trip.id: trip for trip in listed}
    if repeated := len(listed) - len(by_id):
        cure = "give each trip its own id"
        feed.note("repeats", f"{feed.name}/trips.txt: {repeated} rows repeat a trip_id; {cure}")
    starts = _read_frequencies(feed, by_id)
    stop_times, faults = _read_stop_times(feed, by_id, stops)
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for entry in by_id.values():
        alike[entry.route, entry.direction].append(entry.id)
    numbers = {trip: n for ids in alike.values() for trip, n in numbers_from_ids(ids).items()}

    trips: list[Trip] = []
    for entry in by_id.values():
        if entry.id in faults:
            continue
        calls = sorted(stop_times.pop(entry.id, ()), key=itemgetter(0))
        times = [call[2] if call[3] is None else call[3] for call in calls]
        timed = [time for time in times if time is not None]
        if len(timed) < 2:
            faults[entry.id] = (
                f"{feed.name}/stop_times.txt: trip {entry.id} has fewer than two times; "
                "give its first and last stops a time"
            )
            continue
        if any(times[end] is None and calls[end][4] for end in (0, -1)):
            feed.note(
                "trains are cut short",
                f"{feed.name}/stop_times.txt: trip {entry.id} is cut short at its outermost times; "
                "give its first and last stops a time",
            )
        _, *columns = zip(*calls, strict=True)
        label = routes[entry.route].short_name
        name = entry.number or numbers.get(entry.id) or number_from_time(label, timed[0])
        trip = Trip(entry.id, name, entry.route, entry.block, *columns)
        trips += _repeat(trip, timed[0], starts[trip.id], label) if trip.id in starts else [trip]
    if not trips or feed.problems:
        for fault in faults.values():
            feed.problems.add("", fault)
        feed.problems.check()
    for trip_id, fault in faults.items():
        feed.leave_out(trip_id, f"Train {trip_id} is left out. {fault}")
    return trips


def survey_times(feed: Feed, listed: list[ListedTrip], stops: Mapping[str, Stop]) -> None:
    """For a feed that is refused anyway: add what is wrong with its times to its problems."""
    by_id = {trip.id: trip for trip in listed}
    _read_frequencies(feed, by_id)
    with feed.problems.at():
        # With no stops, every row would echo that.
        for fault in _read_stop_times(feed, by_id if stops else {}, stops)[1].values():
            feed.problems.add("", fault)


def _read_stop_times(
    feed: Feed, trips: Mapping[str, ListedTrip], stops: Mapping[str, Stop]
) -> tuple[dict[str, list[_StopTime]], dict[str, str]]:
    """The rows of each trip, and the first fault of each that has one."""
    table = feed.required("stop_times")
    # A few thousand different cells make up millions.
    time, count = cache(lambda cell: read_time(cell) if cell else None), cache(number)
    found: dict[str, list[_StopTime]] = defaultdict(list)
    faults: dict[str, str] = {}
    rows = table.rows(_STOP_TIME_COLUMNS, ["pickup_type", "drop_off_type"], only=trips)
    for trip, sequence, stop, arrival, departure, pickup, drop_off in rows:
        try:
            if (place := count(sequence)) is None:
                raise BadInput(
                    f"stop_sequence {sequence!r} is not a number; count the stops from 1"
                )
            if stop not in stops:
                raise BadInput(f"stop {stop!r} is not in stops.txt; add it there")
            served = count(pickup) != _NOT_SERVED or count(drop_off) != _NOT_SERVED
            found[trip].append((place, stops[stop].id, time(arrival), time(departure), served))
        except BadInput as error:
            faults.setdefault(trip, f"{table.where}: {error}")
    return found, faults


def _read_frequencies(feed: Feed, trips: Mapping[str, ListedTrip]) -> dict[str, set[int]]:
    """When each run of a repeating trip starts."""
    starts: dict[str, set[int]] = defaultdict(set)
    with feed.problems.at():
        table = feed.optional("frequencies")
        rows = table.rows(["trip_id", "start_time", "end_time", "headway_secs"], only=trips)
        for trip, first, last, headway in rows:
            with feed.problems.at(table.where):
                starts[trip].update(_runs(first, last, headway))
    return starts


def _runs(first: str, last: str, headway: str) -> range:
    seconds = int(number(headway) or 0)
    if seconds < _LEAST_HEADWAY:
        raise BadInput(f"{headway!r} is not a headway; give it in seconds, such as 300")
    start, end = read_time(first), read_time(last)
    if end < start:
        raise BadInput(f"{last} is before {first}; write times after midnight as 25:10:00")
    runs = range(start, max(end, start + 1), seconds)
    if len(runs) > _MOST_RUNS:
        raise BadInput(
            f"it makes {len(runs)} trains; check the times, and give headway_secs in seconds"
        )
    return runs


def _repeat(trip: Trip, departure: int, starts: set[int], label: str) -> Iterator[Trip]:
    for start in sorted(starts):
        shift = start - departure
        yield replace(
            trip,
            id=f"{trip.id}@{clock(start, exact=True)}",
            number=number_from_time(label, start),
            block="",
            arrivals=tuple(None if t is None else max(0, t + shift) for t in trip.arrivals),
            departures=tuple(None if t is None else max(0, t + shift) for t in trip.departures),
        )
