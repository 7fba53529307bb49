"""What holds trains back besides other trains: incidents, holds and other people's forecasts."""

from collections.abc import Iterator
from math import ceil
from typing import Literal, NamedTuple

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NONE, Ints, full, where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.incidents import (
    Blockage,
    ClosedPlatform,
    SpeedRestriction,
    TrainIncident,
)
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.network import Wait
from rescheduling.traffic.observations import Source
from rescheduling.traffic.uses import Resources, Uses


class Floor(NamedTuple):
    """A time before which an event cannot happen."""

    event: int
    time: int
    reason: Literal["incident", "hold", "order", "override", "estimate"]
    incident: int = NONE


class Closures(NamedTuple):
    windows: kernels.Windows
    incident: Ints  # the revision behind each window


def list_floors(log: DayLog, now: int) -> list[Floor]:
    """All but the estimates."""
    visits = log.book.network.visits
    found = (f._replace(event=visits.event_of.item(f.event)) for f in _by_call_event(log, now))
    return [floor for floor in found if floor.event != NONE and visits.moves[floor.event]]


def _by_call_event(log: DayLog, now: int) -> Iterator[Floor]:
    working, overrides = log.book.network.working, log.overrides
    for revision, incident in log.incidents.items():
        if isinstance(incident, TrainIncident):
            yield Floor(incident.event_id, incident.until, "incident", revision)
    # A held train is always about to leave. Whole minutes keep the forecast from creeping.
    soon = (now // MINUTE + 2) * MINUTE
    for call, until in working.holds.items():
        yield Floor(2 * call + DEPARTURE, max(soon, until or 0), "hold")
    for call, time in working.not_before.items():
        yield Floor(2 * call + DEPARTURE, time, "order")
    for event, time in overrides.items():
        yield Floor(event, time, "override")


def list_estimates(log: DayLog) -> tuple[Ints, Ints]:
    """The events for which a feed expects a time, and those times. They may be thousands."""
    visits, expected = log.book.network.visits, log.seen.source == Source.ESTIMATE
    expected[list(log.overrides)] = False
    call_events = where(expected)
    events = visits.event_of[call_events]
    moving = (events != NONE) & visits.moves[events]
    return events[moving], log.seen.time[call_events[moving]]


def list_closures(log: DayLog, uses: Uses, resources: Resources) -> Closures:
    """The spans in which lines and tracks are shut or slow, for each event that needs them."""
    network = log.book.network
    layout, size = network.working.layout, network.visits.events
    spans: list[tuple[Ints, int, int]] = []
    for revision, incident in sorted(log.incidents.items(), key=lambda item: item[1].start):
        if isinstance(incident, Blockage):
            spans.append((uses.enter[np.isin(uses.resource, incident.lines(layout))], revision, 0))
        elif isinstance(incident, ClosedPlatform):
            track = resources.first_track + incident.closed_track(layout)
            spans.append((uses.enter[uses.resource == track], revision, 0))
        elif isinstance(incident, SpeedRestriction):
            lines = uses.of_kind(Wait.HEADWAY)
            for line in incident.lines(layout):
                slowed = max(1, ceil(3.6 * layout.line_section[line].metres / incident.kmh))
                spans.append((uses.exit[lines][uses.resource[lines] == line], revision, slowed))
    if not spans:
        return Closures(kernels.no_windows(size), full(0, NONE))
    # A slowed train may then find its platform closed, so the kernel must meet them in that order.
    spans.sort(key=lambda span: span[2] == 0)
    rows = [(log.incidents[r].start, log.incidents[r].until, slowed, r) for _, r, slowed in spans]
    start, place = kernels.grouped(np.concatenate([events for events, _, _ in spans]), size)
    table = np.empty((4, len(place)), np.int32)
    table[:, place] = np.repeat(rows, [len(events) for events, _, _ in spans], axis=0).T
    return Closures(kernels.Windows(start, table[0], table[1], table[2]), table[3])
