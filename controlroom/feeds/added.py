"""Trips that the timetable does not have: ADDED, NEW and DUPLICATED ones."""

from collections.abc import Iterator

from controlroom.feeds.claims import Claims, Problem
from controlroom.feeds.matching import Timetable, Trip, start_time
from controlroom.feeds.message import Proto, pb, text
from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import say
from rescheduling.traffic.decision import LATEST
from rescheduling.traffic.orders import ExtraTrain
from rescheduling.traffic.refusal import Refusal

_Stop = tuple[str, int, int]
"""Station, arrival and departure."""

_LONGEST_NUMBER = 20
_MOST_STOPS = 500


def is_added(day: Timetable, update: Proto) -> bool:
    """Some feeds call a trip ADDED that the timetable has, at that very time."""
    trip = update.trip
    if trip.schedule_relationship in (Trip.ADDED, Trip.NEW):
        trains, start = day.naming.trains_of.get(text(trip.trip_id), ()), start_time(trip)
        return not any(start is None or abs(start - day.leaves(n)) < MINUTE for n in trains)
    return bool(trip.schedule_relationship == Trip.DUPLICATED)


def _new_id(update: Proto) -> str:
    return text(update.trip_properties.trip_id) or text(update.trip.trip_id)


def own_id(day: Timetable, update: Proto) -> str:
    """An ADDED copy of a planned trip has that trip's id, and a start of its own."""
    name = _new_id(update)
    if name not in day.naming.trains_of:
        return name
    return f"{name}+{clock(_start(update) or 0, exact=True)}"


def added_train(day: Timetable, update: Proto, now: int, claims: Claims) -> ExtraTrain:
    """From the first stop that it has not left."""
    name, route = own_id(day, update), text(update.trip.route_id)
    if not name:
        raise Refusal("An added trip needs a trip_id.", "追加の便には trip_id が必要です。")
    if route and all(route != each.id for each in day.plan.routes):
        raise Refusal(
            "Its route, {route}, is not one of this railway's.",
            "路線 {route} はこの線区のものではありません。",
            route=route,
        )
    if update.trip.schedule_relationship == Trip.DUPLICATED or name != _new_id(update):
        route, given = _copied(day, update)
    else:
        given = list(_listed(day, update, name, claims))
    stops: list[_Stop] = []
    for station, arrival, departure in given[:_MOST_STOPS]:
        if now <= departure <= LATEST and not (stops and stops[-1][0] == station):
            arrival = min(max(arrival, stops[-1][2]), LATEST) if stops else departure
            stops.append((station, arrival, max(arrival, departure)))
    if len(stops) < 2:
        raise Refusal(
            "An added trip needs times at two stations that are still to come.",
            "追加の便には、これから通る2駅以上の時刻が必要です。",
        )
    number = text(update.trip_properties.trip_short_name) or name
    return ExtraTrain(
        number[:_LONGEST_NUMBER],
        origin=stops[0][0],
        destination=stops[-1][0],
        departure=stops[0][2],
        trip=name,
        route=route,
        stops=tuple(stops),
        untraced="workings" in day.plan.derived,
    )


def _start(update: Proto) -> int | None:
    copy = update.trip.schedule_relationship == Trip.DUPLICATED
    return start_time(update.trip_properties if copy else update.trip)


def _copied(day: Timetable, update: Proto) -> tuple[str, list[_Stop]]:
    trains, start = day.naming.trains_of.get(text(update.trip.trip_id)), _start(update)
    if not trains or start is None:
        raise Refusal(
            "A duplicated trip needs a start_time, and an original that runs on {date}.",
            "複製された便には、start_time と、{date}に運転する元の便が必要です。",
            date=day.plan.date,
        )
    train, shift = day.plan.trains[trains[0]], start - day.leaves(trains[0])
    calls = (call for call in train.calls if call.stops)
    return train.route, [(c.station, c.arrival + shift, c.departure + shift) for c in calls]


def _listed(day: Timetable, update: Proto, name: str, claims: Claims) -> Iterator[_Stop]:
    for stop in update.stop_time_update:
        named = text(stop.stop_time_properties.assigned_stop_id) or text(stop.stop_id)
        events = stop.arrival, stop.departure
        times = [t - day.start for e in events if (t := e.time or e.scheduled_time)]
        if (station := day.naming.station_of(named)) is None:
            reason = say(
                "Stop {stop} is not in the timetable.",
                "停留所 {stop} は時刻表にありません。",
                stop=named,
            )
            claims.problems.append(Problem("stop", name, reason))
        elif times and stop.schedule_relationship != pb.TripUpdate.StopTimeUpdate.SKIPPED:
            yield station, times[0], times[-1]
