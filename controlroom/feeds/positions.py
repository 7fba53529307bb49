"""Reading vehicle positions. Only a stated status counts: coordinates do not say "arrived"."""

from collections.abc import Container, Sequence

from controlroom.feeds.claims import Claims, Problem, Timing
from controlroom.feeds.matching import Timetable, label
from controlroom.feeds.message import Proto, pb, text
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.refusal import Refusal

_UNTIL_NEXT = 30  # seconds for which an overdue train is expected to stay as it was seen


def read_positions(
    day: Timetable, forecast: Forecast, vehicles: Sequence[Proto], stamp: int, due: Container[int]
) -> Claims:
    """`due` holds the events that were each vehicle's next in the message before."""
    claims = Claims()
    for vehicle in vehicles:
        name = label(vehicle.trip) or text(vehicle.vehicle.id)
        try:
            train = day.find(vehicle.trip)
            claims.trains.add(train)  # coupled vehicles each have a position
            _read(day, forecast, train, vehicle, stamp, due, claims)
            claims.matched += 1
        except Refusal as refusal:
            claims.problems.append(Problem("trip", name, refusal.reason))
    return claims


def _read(
    day: Timetable,
    forecast: Forecast,
    train: int,
    vehicle: Proto,
    stamp: int,
    due: Container[int],
    claims: Claims,
) -> None:
    name, stop, stated = (
        label(vehicle.trip),
        text(vehicle.stop_id),
        vehicle.HasField("current_status"),
    )
    sequence = vehicle.current_stop_sequence if vehicle.HasField("current_stop_sequence") else None
    time = min((vehicle.timestamp or stamp) - day.start, forecast.now)
    if time < max(0, forecast.now - HOUR) or (sequence is None and not (stop and stated)):
        return
    calls = day.working.calls_of(train)
    left = [
        n for n, call in enumerate(calls) if forecast.log.seen.is_reported(2 * call + DEPARTURE)
    ]
    try:
        row = day.stop(train, sequence, stop, after=max(left, default=-1))
    except Refusal as refusal:
        claims.problems.append(Problem("stop", name, refusal.reason))
        return
    call = calls[row.index_of_call]
    track = claims.track(day, name, call, row, stop)
    if vehicle.current_status == pb.VehiclePosition.STOPPED_AT:
        if call != calls[0]:
            claims.facts[2 * call + ARRIVAL] = Timing(name, time, track)
        coming = 2 * call + DEPARTURE
    elif call == calls[0]:
        coming = 2 * call + DEPARTURE
    else:
        coming = 2 * call + ARRIVAL
        before = max(each for each in range(calls[0], call) if day.working.planned.stops[each])
        gone = 2 * before + DEPARTURE
        # It left at some time before this, which is near enough only if it has just been seen
        # there, or if the forecast has it there still.
        if stated and (gone in due or forecast.time_of(gone) > time):
            claims.facts[gone] = Timing(name, time)
    if coming != 2 * calls[-1] + DEPARTURE:
        planned = day.working.planned.departure if coming % 2 else day.working.planned.arrival
        overdue = time > planned[call]
        claims.estimates[coming] = Timing(name, time + _UNTIL_NEXT * bool(overdue), track)
