"""Reading trip updates: times, delays that carry on, and trips and stops that come and go."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from controlroom.feeds.added import added_train, is_added, own_id
from controlroom.feeds.claims import Change, Claims, Problem, Timing
from controlroom.feeds.matching import Timetable, Trip, label
from controlroom.feeds.message import Proto, pb, text
from rescheduling.railway.service_time import DAY, HOUR
from rescheduling.railway.text import Text
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import Order
from rescheduling.traffic.orders import Cancel, SkipStop
from rescheduling.traffic.refusal import Refusal

Stop = pb.TripUpdate.StopTimeUpdate

_EARLIEST, _LATEST = -HOUR, DAY // 2  # a delay beyond these is another day's, or a slip
_ABSURD = Text(
    "A time is over an hour early or 12 hours late. Check the date and the time zone.",
    "1時間以上早い、または12時間以上遅い時刻があります。日付とタイムゾーンを確認してください。",
)


class _Update(NamedTuple):
    stop: Proto
    track: str | None


def read_trip_updates(day: Timetable, updates: Sequence[Proto], stamp: int, now: int) -> Claims:
    """`stamp` is the message's Unix time, or 0 if it has none. `now` is service time."""
    claims = Claims()
    for update in updates:
        name = own_id(day, update) if is_added(day, update) else label(update.trip)
        try:
            _read(day, update, name, stamp, now, claims)
            claims.matched += 1
        except Refusal as refusal:
            claims.problems.append(Problem("trip", name, refusal.reason))
    return claims


def _read(day: Timetable, update: Proto, name: str, stamp: int, now: int, claims: Claims) -> None:
    if is_added(day, update):
        train, key = day.added.get(name), f"add {name}"
        if train is None:
            claims.changes[key] = Change(name, added_train(day, update, now, claims))
            return
    else:
        train = day.find(update.trip)
    claims.take(train)
    calls = day.working.calls_of(train)
    if update.trip.schedule_relationship in (Trip.CANCELED, Trip.DELETED):
        stops, skipped = {}, set(calls)
        claims.unknown.update(range(2 * calls.start, 2 * calls.stop))
    else:
        stops = _stops(day, train, update, name, claims)
        skipped = {
            c for c, each in stops.items() if each.stop.schedule_relationship == Stop.SKIPPED
        }
        if update.trip.schedule_relationship == Trip.REPLACEMENT and stops:
            skipped |= set(calls) - set(stops)  # it lists every stop that it makes
    served = [call for call in calls if day.working.planned.stops[call] and call not in skipped]
    for key, order in _changes(day, calls, served, skipped):
        claims.changes[key] = Change(name, order)
    if len(served) > 1:
        # What came after the vehicle was last measured is a prediction, however old it is now.
        measured = min(stamp, update.timestamp or stamp) - day.start
        _times(day, update, stops, served, name, min(measured, now), claims)


def _stops(
    day: Timetable, train: int, update: Proto, name: str, claims: Claims
) -> dict[int, _Update]:
    """By call."""
    found: dict[int, _Update] = {}
    after, first = -1, day.working.first_calls[train]
    # A replacement numbers its stops afresh. An added trip may list some from before it was added.
    numbered = update.trip.schedule_relationship != Trip.REPLACEMENT
    extra, copied = day.working.is_extra(first), None
    if update.trip.schedule_relationship == Trip.DUPLICATED:
        copied = day.find(update.trip)
    for stop in update.stop_time_update:
        named = text(stop.stop_time_properties.assigned_stop_id) or text(stop.stop_id)
        sequence = stop.stop_sequence if numbered and stop.HasField("stop_sequence") else None
        try:
            place = named or (day.stop(copied, sequence, "").stop if copied is not None else "")
            row = day.stop(train, sequence, place, after)
        except Refusal as refusal:
            if found or not extra:
                claims.problems.append(Problem("stop", name, refusal.reason))
            continue
        after, call = row.index_of_call, first + row.index_of_call
        found[call] = _Update(stop, claims.track(day, name, call, row, named))
    return found


def _changes(
    day: Timetable, calls: range, served: list[int], skipped: set[int]
) -> Iterator[tuple[str, Order]]:
    """Stops that are skipped at either end cut the train short."""
    guessed = "workings" in day.plan.derived
    if len(served) < 2:
        yield f"cancel {calls[0]}", Cancel(calls[0], untraced=guessed)
        return
    first, last = served[0], served[-1]
    if calls[0] in skipped:
        until = day.working.station(first).id
        yield f"cancel {calls[0]} {first}", Cancel(calls[0], until, untraced=guessed)
    if calls[-1] in skipped:
        yield f"cancel {last}", Cancel(last, untraced=guessed)
    for call in sorted(skipped):
        if first < call < last and day.working.planned.stops[call]:
            yield f"skip {call}", SkipStop(call)


def _times(
    day: Timetable,
    update: Proto,
    stops: dict[int, _Update],
    served: list[int],
    name: str,
    measured: int,
    claims: Claims,
) -> None:
    """A delay holds until the next update that gives one, or says NO_DATA."""
    planned = day.working.planned
    delay: int | None = update.delay if update.HasField("delay") else None
    delay = delay if delay is None or _EARLIEST <= delay <= _LATEST else None
    lost = False
    carried: list[int] = []  # the estimates since the last time that it states
    for call in served:
        stop, track = stops.get(call) or _Update(Stop(), None)
        silent = stop.schedule_relationship == Stop.NO_DATA
        if silent:
            delay, lost = None, True
        sides = (
            (ARRIVAL, planned.arrival, stop.arrival),
            (DEPARTURE, planned.departure, stop.departure),
        )
        for side, times, given in sides:
            event, due = 2 * call + side, times.item(call)
            stated = None if silent else _delay(given, due + day.start, day.working.is_extra(call))
            if stated is not None and not _EARLIEST <= stated <= _LATEST:
                claims.problems.append(Problem("stop", name, _ABSURD))
                stated = None
            if stated is not None:
                delay, lost = stated, False
            if (call, side) in ((served[0], ARRIVAL), (served[-1], DEPARTURE)):
                continue
            time = max(0, due + (delay or 0))
            if stated is not None:
                _make_room(day, carried, event, time, claims)
                carried = []
            # By the specification, a past time with any uncertainty is a prediction that failed.
            if stated is not None and time <= measured and not given.uncertainty:
                claims.facts[event] = Timing(name, time, track)
            elif track or (delay is not None and (call in stops or time > measured)):
                claims.estimates[event] = Timing(name, time, track)
                carried += [event] if stated is None else []
            elif lost:
                claims.unknown.add(event)


def _make_room(day: Timetable, carried: list[int], event: int, time: int, claims: Claims) -> None:
    """A delay that was only carried on gives way to a later time that the feed states."""
    calls = day.working.planned
    for earlier in range(event - 1, carried[0] - 1, -1) if carried else ():
        time -= (calls.running if earlier % 2 == DEPARTURE else calls.dwell).item(earlier // 2)
        if earlier in carried and time < claims.estimates[earlier].time:
            claims.estimates[earlier] = claims.estimates[earlier]._replace(time=max(0, time))


def _delay(given: Proto, due: int, extra: bool) -> int | None:
    if given.time:
        return int(given.time - due)
    if extra and given.scheduled_time:
        return int(given.scheduled_time + given.delay - due)
    return int(given.delay) if given.HasField("delay") else None
