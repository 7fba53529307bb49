"""What is known to have happened, and which reports are due.

Only a train's own movements are ever facts. When a formation took or cleared a track is worked out
around them.
"""

from typing import Literal, NamedTuple

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, Flags, Ints, full
from rescheduling.traffic.network import Network, Wait
from rescheduling.traffic.observations import Observations, Source
from rescheduling.traffic.queues import progress
from rescheduling.traffic.uses import Uses

QUIET = 600
"""A feed that has said nothing for this long is no longer waited for."""

FeedState = Literal["live", "quiet", "none"]


class History(NamedTuple):
    """By event."""

    source: Ints
    time: Ints
    fixed: Flags  # reported, or assumed and not in doubt
    ceiling: Ints  # NEVER unless it is fixed, or its formation has gone on to something that is


def feed_state(seen: Observations, now: int) -> FeedState:
    if seen.heard == UNKNOWN:
        return "none"
    return "live" if now - seen.heard <= QUIET else "quiet"


def recall(network: Network, seen: Observations, *, assumptions: bool = True) -> History:
    visits = network.visits
    source = np.where(visits.moves, seen.source[visits.call_event], np.int32(Source.NOTHING))
    if not assumptions:
        source[source < Source.FEED] = Source.NOTHING
    time = seen.time[visits.call_event]
    fixed = (source >= Source.FEED) | ((source == Source.ASSUMED) & (time < seen.doubted))
    return History(source, time, fixed, ceilings(network, fixed, time))


def ceilings(network: Network, fixed: Flags, time: Ints) -> Ints:
    """The latest that each event can have been, given what its formation did afterwards."""
    latest = np.where(fixed, time, np.int32(NEVER))
    if not fixed.any():
        return latest
    arcs, order = network.own
    size = len(fixed)
    # Reports can be closer together than any train could run, but never in the wrong order.
    bounds = kernels.Bounds(full(size, 0), latest, fixed)
    instant = arcs._replace(weight=np.minimum(arcs.weight, 0))
    earliest = kernels.earliest_times(order, instant, kernels.no_windows(size), bounds)
    kernels.latest_times(order, arcs, fixed, latest)
    return np.maximum(latest, earliest)


def awaited(network: Network, history: History, uses: Uses, seen: Observations) -> Flags:
    """The events that a live feed would have told of, and that therefore have not happened.

    Those are the events of formations that it has reported, at places where it reports.
    """
    visits, calls, runs = network.visits, network.working.calls, network.movements.runs
    call, heard = visits.call_event // 2, history.source == Source.FEED
    heard &= ~seen.sampled[visits.call_event]
    place = 4 * calls.station[call] + 2 * calls.stops[call] + visits.call_event % 2
    covered = np.zeros(4 * len(network.working.layout.stations), np.bool_)
    covered[place[heard]] = True
    due = visits.moves & covered[place] & (history.ceiling == NEVER)

    def formations(events: Flags) -> set[int]:
        found = np.flatnonzero(np.bincount(visits.run[np.flatnonzero(events) // 2]))
        return {formation for run in found.tolist() for formation in runs[run].formations}

    tracked = formations(heard) - formations(_displaced(network, history, uses, due))
    followed = np.array([not tracked.isdisjoint(run.formations) for run in runs], np.bool_)
    due[:-2] &= np.repeat(followed[visits.run], 2)
    return np.asarray(due)


def _displaced(network: Network, history: History, uses: Uses, due: Flags) -> Flags:
    """The next event of each train whose place a later train has been reported in."""
    happened = np.where(history.ceiling == NEVER, np.int32(UNKNOWN), history.ceiling)
    began, ended = progress(network, uses, happened)
    on_track = uses.wait == Wait.TRACK
    proof = np.where(on_track, history.source[uses.enter], history.source[uses.exit]) >= Source.FEED
    proof &= (uses.wait <= Wait.TRACK) & history.fixed[uses.enter]
    newest = full(int(uses.resource.max(initial=NONE)) + 1, UNKNOWN)
    np.maximum.at(newest, uses.resource[proof], began[proof])
    passed = (began != UNKNOWN) & (ended == UNKNOWN) & (newest[uses.resource] > began)
    found = np.zeros(len(due), np.bool_)
    found[uses.exit[passed]] = True
    return found & due
