"""The forecast and passenger information, as GTFS-Realtime for journey planners."""

from collections.abc import Iterable, Iterator

import numpy as np

from controlroom.feeds.matching import Timetable, Trip
from controlroom.feeds.message import Proto, pb
from controlroom.feeds.naming import Naming, StopTime
from notices.announcements import Announcement, suggested
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.railway.text import Text
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage, ClosedPlatform, Incident

Stop = pb.TripUpdate.StopTimeUpdate

_AHEAD = 2 * HOUR  # a later train is listed only if something about it has changed
_LINGERS = 5 * MINUTE
_DOUBT = MINUTE  # the uncertainty of a past time that was not reported


def packed(entities: Iterable[Proto], instant: int) -> bytes:
    header = {
        "gtfs_realtime_version": "2.0",
        "incrementality": "FULL_DATASET",
        "timestamp": instant,
    }
    return bytes(pb.FeedMessage(header=header, entity=entities).SerializeToString())


def trip_updates(day: Forecast, naming: Naming) -> Iterator[Proto]:
    working, timetable = day.working, Timetable(day.working, naming)
    planned, calls, firsts = working.planned, working.calls, working.first_calls[:-1]
    if not firsts:
        return
    changed = (working.runs != planned.onward) | (calls.stops != planned.stops)
    changed |= (day.track != planned.track) | (day.delay[DEPARTURE::2] >= MINUTE)
    changed[len(working.baseline.calls.train) :] = True
    ends = np.maximum(day.times[ARRIVAL::2], planned.arrival)
    wanted = np.logical_or.reduceat(changed, firsts) | (
        planned.departure[firsts] < day.now + _AHEAD
    )
    wanted &= np.maximum.reduceat(ends, firsts) >= day.now - _LINGERS
    date = timetable.plan.date.strftime("%Y%m%d")
    for index in np.flatnonzero(wanted).tolist():
        train, extra = working.trains[index], working.is_extra(firsts[index])
        runs = working.runs[working.calls_of(index)].any()
        if train.empty or (extra and not runs):
            continue
        name = naming.name(train)
        entity = pb.FeedEntity(id=f"{date}-{train.id}")
        update, trip = entity.trip_update, entity.trip_update.trip
        trip.trip_id, trip.start_date, trip.route_id = name.trip, date, train.route
        if name.start_time:
            trip.start_time = name.start_time
        if not runs:
            trip.schedule_relationship = Trip.CANCELED
        elif extra:
            trip.schedule_relationship = Trip.NEW
            update.trip_properties.trip_short_name = train.number
        else:
            trip.schedule_relationship = Trip.SCHEDULED if name.exact else Trip.UNSCHEDULED
        if runs:
            rows = naming.stop_times(train)
            stops = [_stop(day, timetable, firsts[index], row, name.exact) for row in rows]
            update.stop_time_update.extend(stops)
        yield entity


def _stop(day: Forecast, timetable: Timetable, first: int, row: StopTime, exact: bool) -> Proto:
    working, call = day.working, first + row.index_of_call
    stop = Stop(stop_sequence=row.sequence, stop_id=row.stop)
    arrival, departure = 2 * call + ARRIVAL, 2 * call + DEPARTURE
    there = working.schedules(arrival) or working.schedules(departure)
    if not there or (working.planned.stops[call] and not working.calls.stops[call]):
        stop.schedule_relationship = Stop.SKIPPED
        return stop
    moving = [event for event in (arrival, departure) if day.moving[event]]
    if not moving:
        stop.schedule_relationship = Stop.NO_DATA  # no formation yet, and no one has cancelled it
        return stop
    if not exact:
        stop.schedule_relationship = Stop.UNSCHEDULED
    # At either end of a run, its one movement gives both times.
    sides = (
        (stop.arrival, moving[0], working.planned.arrival.item(call)),
        (stop.departure, moving[-1], working.planned.departure.item(call)),
    )
    for given, event, due in sides:
        given.time = timetable.start + day.times.item(event)
        if working.is_extra(call):
            given.scheduled_time = timetable.start + due
        elif exact:
            given.delay = day.times.item(event) - due
        if day.log.seen.is_reported(event):
            given.uncertainty = 0
        elif day.times[event] <= day.now:
            given.uncertainty = _DOUBT
    track, station = day.ordered_track(call), working.station(call)
    if track != working.planned.track[call]:
        other = timetable.naming.stop_of(working.layout.tracks[track].id, station)
        if other and other != row.stop and working.is_extra(call):
            stop.stop_id = other
        elif other and other != row.stop:
            stop.ClearField("stop_id")
            stop.stop_time_properties.assigned_stop_id = other
    return stop


def alerts(day: Forecast, naming: Naming) -> Iterator[Proto]:
    """An incident is told in the dispatcher's words if there are any, and otherwise in set ones."""
    timetable = Timetable(day.working, naming)
    newest = {
        entry.content.incident or revision: (entry.time, entry.content)
        for revision, entry in day.log.in_force.items()
        if isinstance(entry.content, Announcement)
    }
    told = {key: each for key, each in newest.items() if not each[1].is_done(day)}
    for key, (since, message) in told.items():
        incident = day.log.incidents.get(key)
        if incident or not message.incident:
            yield _alert(timetable, key, message.words, (since, message.until or since), incident)
    for key, incident in day.log.incidents.items():
        if key not in told and incident.until > day.now:
            span = incident.start, incident.until
            yield _alert(timetable, key, suggested(day, incident), span, incident)


def _alert(
    day: Timetable, key: int, words: Text, span: tuple[int, int], incident: Incident | None
) -> Proto:
    entity = pb.FeedEntity(id=f"{day.plan.date:%Y%m%d}-{key}")
    alert, working = entity.alert, day.working
    alert.active_period.add(start=day.start + span[0], end=day.start + span[1])
    places = incident.stations(working) if incident else []
    there = np.isin(working.calls.station, places) | (not places)
    trains = (working.trains[each] for each in np.unique(working.calls.train[there]).tolist())
    for route in sorted({train.route for train in trains if not train.empty}):
        alert.informed_entity.add(route_id=route)
    for station in places:
        alert.informed_entity.add(stop_id=working.layout.stations[station].id)
    # NO_SERVICE would tell planners that the whole of each route has stopped.
    if isinstance(incident, Blockage):
        alert.effect = pb.Alert.REDUCED_SERVICE
    elif incident is None or isinstance(incident, ClosedPlatform):
        alert.effect = pb.Alert.OTHER_EFFECT
    else:
        alert.effect = pb.Alert.SIGNIFICANT_DELAYS
    # A message that was written in one language does not say which.
    wordings = {"": words.en} if words.en == words.ja else {"en": words.en, "ja": words.ja}
    for language, wording in wordings.items():
        first = wording.partition("。")[0].partition(". ")[0]
        for field, content in ((alert.header_text, first), (alert.description_text, wording)):
            field.translation.add(text=content, language=language or None)
    return entity
