"""One pass over the event network: settle the queues, then take the longest path."""

from typing import NamedTuple

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NONE, Flags, Ints, where
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.network import Network, Wait
from rescheduling.traffic.observations import Observations, Source
from rescheduling.traffic.queues import Queues
from rescheduling.traffic.restraints import Closures, list_closures
from rescheduling.traffic.untangle import Deadlock, untangle
from rescheduling.traffic.uses import Resources, Uses, list_uses

_ROUNDS = 4  # a forced change of track can change which routes cross, and that can force another


class Allocation(NamedTuple):
    """The track that each stand is meant to have."""

    tracks: Ints
    pinned: Flags  # by an order or a report
    uses: Uses
    resources: Resources

    def keeping(self, network: Network, tracks: Ints, stands: Flags) -> "Allocation":
        """The same, but with some stands pinned to other tracks."""
        tracks = np.where(stands, tracks, self.tracks)
        same = np.array_equal(tracks, self.tracks)
        uses = self.uses if same else list_uses(network, self.resources, tracks)
        return Allocation(tracks, self.pinned | stands, uses, self.resources)


class Solution(NamedTuple):
    time: Ints  # by event
    tracks: Ints  # by stand
    order: Ints
    queues: Queues
    closures: Closures
    bounds: kernels.Bounds
    deadlocks: list[Deadlock]


def allocate(network: Network, seen: Observations) -> Allocation:
    visits, stands, working = network.visits, network.stands, network.working
    tracks, pinned = stands.track.copy(), stands.ordered.copy()
    named = where(visits.moves & (seen.track[visits.call_event] != NONE))
    event, stand = visits.call_event[named], stands.of_visit[named // 2]
    # An order outranks the feed's expectation, but not where a train has been.
    counts = where(~stands.ordered[stand] | (seen.source[event] >= Source.ASSUMED))
    counts = counts[np.lexsort((seen.told[event[counts]], seen.source[event[counts]]))]
    event, stand = event[counts], stand[counts]
    first_track = working.layout.first_track[working.calls.station[event // 2]]
    tracks[stand] = first_track + seen.track[event]
    pinned[stand] = True
    resources = Resources.of(network)
    return Allocation(tracks, pinned, list_uses(network, resources, tracks), resources)


def solve(
    log: DayLog,
    allocation: Allocation,
    bounds: kernels.Bounds,
    happened: Ints,
    extra: Ints | None = None,
) -> Solution:
    """`happened` settles places in the queues. `extra` lengthens each event's run or dwell."""
    network, (tracks, pinned, uses, resources) = log.book.network, allocation
    crossings = network.working.baseline.plan.crossings
    for _ in range(_ROUNDS):
        uses = uses._replace(resource=uses.resource.copy(), as_planned=uses.as_planned.copy())
        queues = Queues(network, uses, happened)
        deadlocks = untangle(queues, resources, bounds.fixed, pinned)
        meant, tracks = tracks, uses.resource[uses.of_kind(Wait.TRACK)] - resources.first_track
        if not crossings or np.array_equal(meant, tracks):
            break
        uses = list_uses(network, resources, tracks)
    order = queues.limit_lines(bounds.fixed)
    queues.weigh()
    arcs = queues.arcs
    if extra is None:
        for event in network.visits.event_of[list(log.overrides)].tolist():
            if event != NONE:
                own = slice(arcs.start[event], arcs.start[event + 1])
                arcs.weight[own][queues.wait[own] <= Wait.FORMATION] = 0
    else:
        target = np.repeat(np.arange(len(extra)), np.diff(arcs.start))
        along = queues.wait <= Wait.DWELL
        arcs.weight[along] += extra[target[along]]
    closures = list_closures(log, queues.uses, resources)
    time = kernels.earliest_times(order, arcs, closures.windows, bounds)
    return Solution(time, tracks, order, queues, closures, bounds, deadlocks)
