"""Complaints: the places and times at which a day is worse than passengers will put up with."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rescheduling.passengers.settings import ComplaintKind, Settings
from rescheduling.traffic.arrays import NEVER, NONE, Flags, Ints, full, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast


class Complaints(NamedTuple):
    """Of one kind, as columns."""

    kind: ComplaintKind
    event: Ints  # the call event at which each arises
    seconds: Ints  # of delay, of extra wait, by which a connection is missed, or spent standing


def size_of(day: Forecast) -> int:
    """How long the disruption lasts."""
    return max((each.until - each.start for each in day.log.incidents.values()), default=0)


def list_complaints(day: Forecast, settings: Settings, since: int) -> list[Complaints]:
    calls, carrying = day.working.calls, ~np.array([t.empty for t in day.working.trains], np.bool_)
    found, index = [], day.working.layout.station_index
    for kind, events, seconds in _measures(day, carrying[calls.train]):
        call, time, allowed = events // 2, day.times[events], full(len(events), NEVER)
        towards = np.where(
            calls.onward[call], calls.station[np.minimum(call + 1, len(calls.train) - 1)], NONE
        )
        for row in settings.thresholds:
            fits = (
                (row.since <= time)
                & (time < row.until)
                & (row.kind == kind and size_of(day) >= row.disruption)
            )
            for name, stations in ((row.station, calls.station[call]), (row.towards, towards)):
                fits &= stations == index.get(name, NEVER) if name else True
            allowed[fits] = row.seconds
        raised = (seconds > allowed) & (time >= since)
        found.append(Complaints(kind, events[raised], seconds[raised]))
    return found


def _measures(day: Forecast, carrying: Flags) -> Iterator[tuple[ComplaintKind, Ints, Ints]]:
    calls, planned, times = day.working.calls, day.working.planned, day.times
    arrivals = 2 * where(day.moving[ARRIVAL::2] & calls.stops & carrying)
    yield "delay", arrivals, day.delay[arrivals]
    yield "gap", *_gaps(day, carrying)
    advertised = day.working.baseline.connections
    feeder, onward = (ints(pair[side] for pair in advertised) for side in (0, 1))
    needed = np.minimum(
        ints(advertised.values()), planned.departure[onward] - planned.arrival[feeder]
    )
    short = np.where(
        day.moving[2 * onward + 1], times[2 * feeder] + needed - times[2 * onward + 1], needed
    )
    yield "connection", 2 * feeder[day.moving[2 * feeder]], short[day.moving[2 * feeder]]
    hops = where(day.moving[DEPARTURE::2] & carrying & (calls.line != NONE))
    usual = np.maximum(planned.arrival[hops + 1] - planned.departure[hops], calls.running[hops])
    yield "outside", 2 * hops + 2, times[2 * hops + 2] - times[2 * hops + 1] - usual


def _gaps(day: Forecast, carrying: Flags) -> tuple[Ints, Ints]:
    """For each departure: how much longer it was waited for than the plan's train after the
    last.
    """
    calls, planned = day.working.calls, day.working.planned
    way = (
        calls.station.astype(np.int64) * len(day.working.layout.stations)
        + np.roll(calls.station, -1)
    ) << 32
    in_plan = np.arange(len(way)) < len(day.working.baseline.calls.train)
    timetabled = np.sort(
        (way + planned.departure)[planned.onward & planned.stops & carrying & in_plan]
    )
    leaving = where(day.moving[DEPARTURE::2] & calls.stops & carrying)
    keys = way[leaving] + day.times[2 * leaving + DEPARTURE]
    leaving, keys = leaving[np.argsort(keys, kind="stable")], np.sort(keys)
    edges = np.concatenate(([-1], timetabled, [2**62]))
    following = np.searchsorted(edges, keys[:-1], "right")
    comparable = (way[leaving[1:]] == way[leaving[:-1]]) & (
        edges[following] >> 32 == keys[:-1] >> 32
    )
    usual = np.where(
        edges[following - 1] >> 32 == keys[:-1] >> 32,
        edges[following] - edges[following - 1],
        NEVER,
    )
    return 2 * leaving[1:][comparable] + DEPARTURE, (np.diff(keys) - usual)[comparable].astype(
        np.int32
    )
