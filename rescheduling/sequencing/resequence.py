"""New sequences and tracks for the rest of a day, as one order."""

from typing import NamedTuple

import numpy as np

from rescheduling.sequencing.costs import weighted_delay, weights_by_class
from rescheduling.sequencing.posing import Posed
from rescheduling.sequencing.problem import OFF, TICK, Schedule
from rescheduling.sequencing.solve import solve
from rescheduling.traffic.arrays import NONE, UNKNOWN, Ints, full, where
from rescheduling.traffic.decide import decide
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.network import Wait
from rescheduling.traffic.orders import Resequence
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import TICKS

_SETTLING = 8  # rounds


class Chosen(NamedTuple):
    """A schedule in the forecast's terms."""

    times: Ints  # by the network's events; UNKNOWN beyond the horizon
    tracks: Ints  # by stand


def read_back(posed: Posed, schedule: Schedule) -> Chosen:
    day, marks = posed.day, posed.problem.ops["mark"]
    taken, times, tracks = (
        where((schedule.next != OFF) & (marks != NONE)),
        full(day.visits.events, UNKNOWN),
        day.solution.tracks.copy(),
    )
    times[marks[taken]] = schedule.time[taken] // TICK
    for op, (stand, track) in posed.track_of.items():
        if schedule.next[op] != OFF:
            tracks[stand] = track
    return Chosen(times, tracks)


def as_order(day: Forecast, chosen: Chosen) -> Resequence:
    """Each event's slot becomes its time, so that every queue is in the schedule's order."""
    visits, stands, times = day.visits, day.network.stands, chosen.times.copy()
    # Taking or clearing a platform for a siding goes with the train's own arrival or departure.
    unset = where((times == UNKNOWN) & ~visits.moves)[:-2]
    unset = unset[times[unset ^ 1] != UNKNOWN]
    times[unset] = times[unset ^ 1] + visits.working[unset] - visits.working[unset ^ 1]
    events = where((times != UNKNOWN) & (times.astype(np.int64) * TICKS != visits.slot))
    events = events[visits.event_of[visits.call_event[events]] == events]
    planned = np.zeros(len(stands.take), np.bool_)
    planned[stands.of_visit[where(chosen.times != UNKNOWN) // 2]] = True
    # An order's stand would otherwise take whichever track is quietest by the new slots.
    named = (chosen.tracks != day.allocation.tracks) | stands.changed
    calls = visits.call[stands.take // 2]
    named &= planned & ~day.allocation.pinned & (day.time[stands.take] >= day.now)
    named &= visits.moves[stands.take] | ~day.moving[2 * calls]
    tracks = [
        (calls.item(n), day.working.layout.tracks[chosen.tracks[n]].id)
        for n in where(named).tolist()
    ]
    return Resequence(
        tuple(visits.call_event[events].tolist()),
        tuple(np.maximum(times[events], 0).tolist()),
        tuple(tracks),
    )


def resequence(
    day: Forecast, seconds: float, weights: Ints | None = None
) -> tuple[Resequence | None, Forecast]:
    """The order and the day after it. The forecast is the judge, so it is never worse than none."""
    weights = weights_by_class(day) if weights is None else weights
    posed = Posed(day, weights)
    schedule = solve(posed.problem, seconds, posed.start).schedule
    if schedule.stranded:
        return None, day
    try:
        after = decide(day, [order := as_order(day, read_back(posed, schedule))]).after
    except Refusal:
        return None, day
    return (
        (order, after)
        if weighted_delay(after, weights) < weighted_delay(day, weights)
        else (None, day)
    )


def first_come(day: Forecast) -> Forecast:
    """First come, first served, on the same tracks: slots are set to when trains are ready.

    That changes when they are ready, so it is done over and over. The best round is given.
    """
    rounds, weights = [], weights_by_class(day)
    after, pending = day, day.visits.moves & ~day.gone
    for _ in range(_SETTLING):
        if after.visits.events != day.visits.events:
            break
        arcs, ready = after.network.arcs, np.maximum(after.solution.bounds.floor, day.now)
        own = arcs.wait <= Wait.CONNECTION
        np.maximum.at(ready, arcs.target[own], after.time[arcs.source[own]] + arcs.weight[own])
        chosen = Chosen(np.where(pending, ready, np.int32(UNKNOWN)), day.allocation.tracks)
        rounds.append(after := day.with_order(as_order(day, chosen)))
    return min(rounds, key=lambda each: weighted_delay(each, weights))
