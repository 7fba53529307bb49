"""Uses: each time that a train needs a line, a track, a berth in the sidings, or a crossing."""

from typing import NamedTuple

import numpy as np

from rescheduling.railway.plan import Crossing, Move
from rescheduling.traffic.arrays import NONE, Flags, Ints, full, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.network import Network, Wait

ALONE = 0


class Uses(NamedTuple):
    """Lines come first, then tracks in the order of the stands, then berths, then crossings.

    Two uses with the same `way` may follow each other in; otherwise one waits for the other's exit.
    """

    resource: Ints
    enter: Ints
    exit: Ints
    way: Ints
    wait: Ints
    apart: Ints  # the least time from an exit to the next entry
    as_planned: Flags  # the plan has this use of this resource

    def of_kind(self, wait: Wait) -> slice:
        """Where the uses of one kind are: HEADWAY for lines, TRACK, SIDING or CROSSING."""
        start, stop = np.searchsorted(self.wait, (wait, wait + 1)).tolist()
        return slice(start, stop)


class Resources(NamedTuple):
    """Resources are numbered together: lines from 0, then from each of these."""

    first_track: int
    first_berths: list[int]  # by station, and one past the last

    @classmethod
    def of(cls, network: Network) -> "Resources":
        layout, homes = network.working.layout, network.working.baseline.homes
        overnight = np.bincount([h for h in homes if h != NONE], minlength=len(layout.stations))
        room = np.maximum([station.stabling for station in layout.stations], overnight)
        first_berths = np.cumsum([len(layout.lines) + len(layout.tracks), *room])
        return cls(len(layout.lines), first_berths.tolist())


def list_uses(network: Network, resources: Resources, tracks: Ints) -> Uses:
    """`tracks` gives the track of each stand."""
    crossings = enumerate(network.working.baseline.plan.crossings, resources.first_berths[-1])
    parts = [
        _lines(network),
        _tracks(network, resources, tracks),
        _berths(network, resources),
        *(_crossing(network, crossing, resource, tracks) for resource, crossing in crossings),
    ]
    return Uses(*map(np.concatenate, zip(*parts, strict=True)))


def _uses(
    resource: Ints, enter: Ints, exit: Ints, way: Ints, wait: Wait, apart: int, as_planned: Flags
) -> Uses:
    return Uses(resource, enter, exit, way, full(len(way), wait), full(len(way), apart), as_planned)


def _in_plan(network: Network, call: Ints) -> Flags:
    return call < len(network.working.baseline.calls.train)


def _lines(network: Network) -> Uses:
    working, visits = network.working, network.visits
    calls = working.calls
    visit = where(visits.moves[DEPARTURE:-2:2] & (calls.line[visits.call] != NONE))
    call, enter = visits.call[visit], 2 * visit + DEPARTURE
    line, way = calls.line[call], np.sign(calls.station[call + 1] - calls.station[call])
    as_planned = (line == working.planned.line[call]) & _in_plan(network, call)
    return _uses(line, enter, enter + 1, way, Wait.HEADWAY, working.rules.meet, as_planned)


def _tracks(network: Network, resources: Resources, tracks: Ints) -> Uses:
    working, stands = network.working, network.stands
    call = network.visits.call[stands.take // 2]
    return _uses(
        resources.first_track + tracks,
        stands.take,
        stands.clear,
        full(len(tracks), ALONE),
        Wait.TRACK,
        working.rules.track_reuse,
        (tracks == working.planned.track[call]) & _in_plan(network, call),
    )


def _berths(network: Network, resources: Resources) -> Uses:
    visits = network.visits
    rests = [rest for rest in network.movements.rests if rest.berth != NONE]
    # NONE picks the event at the end of each list.
    clears = np.append(2 * visits.last + DEPARTURE, visits.dawn).astype(np.int32)
    appears = np.append(2 * visits.first + ARRIVAL, visits.never).astype(np.int32)
    return _uses(
        ints(resources.first_berths[rest.station] + rest.berth for rest in rests),
        clears[ints(rest.before for rest in rests)],
        appears[ints(rest.after for rest in rests)],
        full(len(rests), ALONE),
        Wait.SIDING,
        0,
        np.ones(len(rests), np.bool_),
    )


def _crossing(network: Network, crossing: Crossing, resource: int, tracks: Ints) -> Uses:
    working, visits = network.working, network.visits
    layout, calls = working.layout, working.calls
    station = layout.station_index[crossing.station]
    here = where(calls.station[visits.call] == station)
    events = np.concatenate((2 * here + ARRIVAL, 2 * here + DEPARTURE))
    events = events[visits.moves[events]]
    call, arriving = visits.call[events // 2], events % 2 == ARRIVAL
    neighbour = calls.station[np.where(arriving, call - 1, call + 1)]
    track = tracks[network.stands.of_visit[events // 2]]

    def makes(moves: tuple[Move, ...]) -> Flags:
        found = np.zeros(len(events), np.bool_)
        for move in moves:
            alike = (arriving == move.arriving) & (
                neighbour == layout.station_index[move.neighbour]
            )
            if move.track is not None:
                alike &= track == layout.tracks_at[station][move.track]
            found |= alike
        return found

    first, second = makes(crossing.first), makes(crossing.second)
    used = first | second
    events, way = events[used], first[used].astype(np.int32) - second[used]
    as_planned = ((track == working.planned.track[call]) & _in_plan(network, call))[used]
    resources = full(len(events), resource)
    return _uses(resources, events, events, way, Wait.CROSSING, crossing.separation, as_planned)
