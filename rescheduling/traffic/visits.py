"""Visits: the calls of each run. A call at which two runs of a train meet is visited by both.

The forecast's events are numbered by visit as the log's are by call. The arrival of a run's first
visit and the departure of its last are not movements of the train: they are when its formations
take and clear the track.
"""

from typing import NamedTuple

import numpy as np

from rescheduling.traffic.arrays import NONE, Flags, Ints, Longs, full, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.runs import Run
from rescheduling.traffic.working import WorkingTimetable


class Visits(NamedTuple):
    call: Ints
    run: Ints
    first: Ints  # by run: its first visit
    last: Ints
    # By event. After the visits' own come two more: `dawn`, and `never`.
    call_event: Ints
    moves: Flags  # the train itself arrives or departs
    planned: Ints
    working: Ints
    slot: Longs
    event_of: Ints  # by call event: the event that stands for it; NONE if the train is not there

    @property
    def dawn(self) -> int:
        """The event at which formations that were stabled overnight took their berths."""
        return 2 * len(self.call)

    @property
    def never(self) -> int:
        """The event at which a formation with no more work gives up its place."""
        return self.dawn + 1

    @property
    def events(self) -> int:
        return self.dawn + 2

    def neighbour(self, working: WorkingTimetable, visit: int) -> int:
        """The station that a visit comes from or, where its run starts, goes to."""
        step = -1 if self.moves[2 * visit + ARRIVAL] else 1
        return int(working.calls.station[self.call[visit] + step])


def list_visits(working: WorkingTimetable, runs: list[Run]) -> Visits:
    first_call, last_call = ints(run.first for run in runs), ints(run.last for run in runs)
    lengths = last_call - first_call + 1
    last = np.cumsum(lengths, dtype=np.int32) - 1
    first = last - lengths + 1
    run = np.repeat(ints(range(len(runs))), lengths)
    call = np.arange(len(run), dtype=np.int32) + (first_call - first)[run]

    call_event = np.zeros(2 * len(call) + 2, np.int32)
    call_event[ARRIVAL:-2:2], call_event[DEPARTURE:-2:2] = 2 * call, 2 * call + 1
    moves = np.ones(len(call_event), np.bool_)
    moves[2 * first + ARRIVAL] = moves[2 * last + DEPARTURE] = moves[-2:] = False
    event_of = full(2 * len(working.calls.train), NONE)
    for events in (where(~moves[:-2]), where(moves)):
        event_of[call_event[events]] = events

    times, slots = working.calls.times()[call_event], working.slots[call_event]
    # A train that is cut short need not keep its track until it was to have left.
    cut = last[[run.last not in working.baseline.ends for run in runs]]
    times[2 * cut + DEPARTURE], slots[2 * cut + DEPARTURE] = times[2 * cut], slots[2 * cut]
    planned = working.planned.times()[call_event]
    return Visits(call, run, first, last, call_event, moves, planned, times, slots, event_of)
