"""The queue for each resource, and the arcs that make each use wait for the one before it."""

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, Flags, Ints, Longs, full
from rescheduling.traffic.network import Network, Wait
from rescheduling.traffic.uses import ALONE, Uses
from rescheduling.traffic.working import TICKS

_FINISHED, _BEGUN, _WAITING = 0, 1, 2
_LONGEST = 2**16 - 1
_EARLIEST = -(2**16) * TICKS


class Queues:
    """What has happened comes first, in the order that it did; the rest follows by slot."""

    def __init__(self, network: Network, uses: Uses, happened: Ints) -> None:
        """`happened` gives the time of each event whose place is settled, else UNKNOWN."""
        self.network, self.uses = network, uses
        keys, self.begun = _keys(network, uses, happened)
        order = np.argsort(keys, kind="stable").astype(np.int32)
        same = uses.resource[order[1:]] == uses.resource[order[:-1]]
        earlier, later = order[:-1][same], order[1:][same]
        self.before, self.after = full(len(order), NONE), full(len(order), NONE)
        self.before[later], self.after[earlier] = earlier, later

        fixed, never = network.arcs, network.visits.never
        self._lines = uses.of_kind(Wait.HEADWAY)
        on_lines = uses.exit[self._lines], uses.enter[self._lines]
        targets = (fixed.target, on_lines[0], uses.enter, on_lines[1], full(1, never))
        start, place = kernels.grouped(np.concatenate(targets), network.visits.events)
        fixed_arc, self.exit_arc, self.enter_arc, self._room_arc, loop = np.split(
            place, np.cumsum([len(target) for target in targets[:-1]])
        )
        self.arcs = kernels.Arcs(start, np.empty_like(place), np.zeros_like(place))
        self.wait, self.use_of_arc = full(len(place), Wait.HEADWAY), full(len(place), NONE)
        self.arcs.source[fixed_arc], self.arcs.weight[fixed_arc] = fixed.source, fixed.weight
        self.wait[fixed_arc] = fixed.wait
        self.arcs.source[self._room_arc], self.wait[self._room_arc] = NONE, Wait.ROOM
        self.use_of_arc[self.enter_arc] = np.arange(len(order))
        # `never` waits for itself, so whatever waits for it is found as a cycle.
        self.arcs.source[loop] = never
        follows, before = self._follows(), self.before
        source = np.where(follows, uses.enter[before], uses.exit[before])
        self.arcs.source[self.enter_arc] = np.where(before == NONE, NONE, source)
        self.arcs.source[self.exit_arc] = np.where(follows, uses.exit[before], NONE)[self._lines]

    def move(self, use: int, resource: int, *, before: int, after: int) -> None:
        """Take a use out of its queue and put it between two neighbours, either of them NONE."""
        self._link(int(self.before[use]), int(self.after[use]))
        if resource != self.uses.resource[use]:
            self.uses.resource[use], self.uses.as_planned[use] = resource, False
        self._link(before, use)
        self._link(use, after)

    def limit_lines(self, facts: Flags) -> Ints:
        """Keep trains out of full lines, once the sequence is settled; return the events in order.

        A line's room is only an estimate, so it gives way wherever it would cause a deadlock.
        """
        uses, arcs, visits = self.uses, self.arcs, self.network.visits
        room = self.network.working.baseline.room[uses.resource[self._lines]]
        ahead, before = np.arange(len(room)), np.append(self.before, NONE)
        for places in range(room.max(initial=0)):
            ahead = np.where(places < room, before[ahead], ahead)
        arcs.source[self._room_arc] = np.where(ahead == NONE, NONE, uses.exit[ahead])
        done = facts.copy()
        done[visits.dawn] = True
        search, roots = kernels.new_search(done), np.arange(visits.dawn, dtype=np.int32)
        while depth := kernels.sort_events(arcs, roots, search):
            path = search.path_arc[:depth]
            arcs.source[path[self.wait[path] == Wait.ROOM][-1]] = NONE
        return search.order[:-1]

    def weigh(self) -> None:
        """Give the queues' arcs their times, once the sequence is settled."""
        uses, before, lines = self.uses, self.before, self._lines
        working, visits = self.network.working, self.network.visits
        follows, planned = self._follows(), uses.as_planned & uses.as_planned[before]

        def allowed(rule: Ints | int, arc: Ints, target: Ints, count: int) -> Ints:
            gap = visits.planned[target] - visits.planned[self.arcs.source[arc]]
            return np.where(planned[:count] & (gap >= 0), np.minimum(rule, gap), rule)

        rule, wait = np.where(follows, 0, uses.apart), uses.wait.copy()
        rule[lines][follows[lines]] = working.rules.headway
        wait[lines][~follows[lines]] = Wait.MEET
        weight = allowed(rule, self.enter_arc, uses.enter, len(rule))
        # Even a train that does not stop holds its track for a second.
        tracks = uses.of_kind(Wait.TRACK)
        cleared = visits.call_event[uses.exit[before[tracks]]] // 2
        weight[tracks] = np.maximum(weight[tracks], working.calls.dwell[cleared] == 0)
        self.arcs.weight[self.enter_arc], self.wait[self.enter_arc] = weight, wait
        self.arcs.weight[self.exit_arc] = allowed(
            working.rules.headway, self.exit_arc, uses.exit[lines], lines.stop
        )

    def _follows(self) -> np.ndarray:
        way = self.uses.way
        return np.asarray((self.before != NONE) & (way != ALONE) & (way == way[self.before]))

    def _link(self, before: int, use: int) -> None:
        if before != NONE:
            self.after[before] = use
        if use == NONE:
            return
        uses, source = self.uses, self.arcs.source
        self.before[use] = before
        follows = before != NONE and ALONE != uses.way[use] == uses.way[before]
        waited_for = (uses.enter if follows else uses.exit)[before]
        source[self.enter_arc[use]] = NONE if before == NONE else waited_for
        if use < self._lines.stop:
            source[self.exit_arc[use]] = uses.exit[before] if follows else NONE


def progress(network: Network, uses: Uses, happened: Ints) -> tuple[Ints, Ints]:
    """When each use began and ended, as far as the trains' own movements show; else UNKNOWN."""
    visits, stands = network.visits, network.stands
    began, ended = happened[uses.enter], happened[uses.exit]
    # A stand spans all the movements of its visits, and has ended when the last has happened.
    tracks, stand = uses.of_kind(Wait.TRACK), np.repeat(stands.of_visit, 2)
    time = np.where(happened == UNKNOWN, NEVER, happened)[:-2][visits.moves[:-2]]
    stand = stand[visits.moves[:-2]]
    first, last = full(len(stands.take), NEVER), full(len(stands.take), UNKNOWN)
    np.minimum.at(first, stand, time)
    np.maximum.at(last, stand, time)
    began[tracks] = np.where(first == NEVER, UNKNOWN, first)
    ended[tracks] = np.where((last == NEVER) | (stands.clear == visits.never), UNKNOWN, last)
    return began, ended


def _keys(network: Network, uses: Uses, happened: Ints) -> tuple[Longs, Flags]:
    """A number that sorts by resource, progress, entry and length; and which uses have begun."""
    visits = network.visits
    time = np.where(uses.enter == visits.dawn, _EARLIEST, visits.slot[uses.enter])
    length = (visits.slot[uses.exit] - time) // TICKS
    stage = np.full(len(time), _WAITING)
    if (happened != UNKNOWN).any():
        began, ended = progress(network, uses, happened)
        begun, over = began != UNKNOWN, ended != UNKNOWN
        stage[begun] = np.where(over[begun], _FINISHED, _BEGUN)
        time[begun] = began[begun].astype(np.int64) * TICKS
        length[begun & over] = (ended - began)[begun & over]
    time = np.clip(time - _EARLIEST, 0, 2**25 - 1)
    group = uses.resource.astype(np.int64) << 2 | stage
    return (group << 25 | time) << 16 | np.clip(length, 0, _LONGEST), stage != _WAITING
