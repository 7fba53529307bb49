"""Keep the sequence, except where it cannot be kept.

An order or a report can leave trains waiting for each other in a ring. Then a train that is there
goes ahead of one that is not, or takes a free track, as a signaller would have it. If neither is
possible, the ring is a deadlock.
"""

from typing import NamedTuple

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NEVER, NONE, Flags, Ints, where
from rescheduling.traffic.network import Wait
from rescheduling.traffic.queues import Queues
from rescheduling.traffic.uses import Resources
from rescheduling.traffic.working import TICKS

_WORTH_ANOTHER_TRACK = 300 * TICKS  # a shorter wait is better than a change of track
_STRIDE = 600 * TICKS  # a train that goes ahead passes at once all who are this far behind


class Deadlock(NamedTuple):
    """Two events of a ring that cannot be untangled: the first waits for the second."""

    event: int
    obstacle: int
    wait: Wait


class Untangled(NamedTuple):
    order: Ints  # every event after those that it waits for
    deadlocks: list[Deadlock]


def untangle(queues: Queues, resources: Resources, facts: Flags, pinned: Flags) -> Untangled:
    """Change the queues until they have no cycle. `pinned` stands keep their tracks."""
    visits = queues.network.visits
    done = facts.copy()
    done[visits.dawn] = True
    search = kernels.new_search(done)
    if not kernels.sort_events(queues.arcs, np.arange(visits.dawn, dtype=np.int32), search):
        return Untangled(search.order[:-1], [])
    return _Signaller(queues, resources, done, pinned).work()


class _Signaller:
    """Goes through the day in order of slot, and mends each cycle as it comes to it."""

    def __init__(self, queues: Queues, resources: Resources, done: Flags, pinned: Flags) -> None:
        self.queues, self.uses, self.resources = queues, queues.uses, resources
        self.visits, self.working = queues.network.visits, queues.network.working
        self.search = kernels.new_search(done)
        self.pinned, self.first_stand = pinned, self.uses.of_kind(Wait.TRACK).start
        self.slot = self.visits.slot.copy()
        self.slot[self.visits.dawn], self.slot[self.visits.never] = -NEVER, NEVER
        # Nothing is undone, so the mending comes to an end.
        self.gone_ahead: set[tuple[int, int]] = set()
        self.left: set[tuple[int, int]] = set()

    def work(self) -> Untangled:
        arcs, search, deadlocks = self.queues.arcs, self.search, []
        roots = np.argsort(self.slot[:-2], kind="stable").astype(np.int32)
        while depth := kernels.sort_events(arcs, roots, search):
            events, ring = self._ring(depth)
            if not self._mend(events, ring):
                deadlocks.append(self._cut(events, ring))
        return Untangled(search.order[:-1], deadlocks)

    def _ring(self, depth: int) -> tuple[Ints, Ints]:
        """The cycle's events and arcs, from the arc that waits furthest out of turn."""
        path, arcs = self.search.path[:depth], self.search.path_arc[:depth]
        if path[-1] == self.visits.never:
            return path[-2:-1], arcs[-2:-1]
        start = int(np.argmax(path == self.queues.arcs.source[arcs[-1]]))
        path, arcs = path[start:], arcs[start:]
        worst = int(np.argmax(self.slot[self.queues.arcs.source[arcs]] - self.slot[path]))
        return np.concatenate((path[worst:], path[:worst])), np.roll(arcs, -worst)

    def _mend(self, events: Ints, ring: Ints) -> bool:
        queues = self.queues
        use = queues.use_of_arc[ring]
        steps = where(use != NONE)
        waiting, ahead = use[steps], queues.before[use[steps]]
        held = self._is_there(ahead) | (self.uses.exit[ahead] == self.visits.never)
        blocked, obstacle = self.slot[events[0]], self.slot[queues.arcs.source[ring[0]]]
        long_wait = use[0] != NONE and held[0] and obstacle - blocked > _WORTH_ANOTHER_TRACK
        if long_wait and self._divert(int(use[0]), free_by=obstacle):
            return True
        # Passing a train that is itself only queueing helps least, so that is tried last.
        queueing = np.isin(ahead, waiting)
        for candidate in np.concatenate((waiting[~held & ~queueing], waiting[~held & queueing])):
            if self._go_ahead(int(candidate), blocked + _STRIDE):
                return True
        return any(self._divert(int(candidate), free_by=NEVER) for candidate in waiting[held])

    def _is_there(self, use: Ints | int) -> Flags:
        """Whether a use has its place by now, so that no other can go ahead of it."""
        done = self.search.state[self.uses.enter[use]] == kernels.DONE
        return np.asarray(done | self.queues.begun[use])

    def _go_ahead(self, use: int, of_all_after: int) -> bool:
        before, enter = self.queues.before, self.uses.enter
        passed, other = NONE, int(before[use])
        while (
            other != NONE
            and not self._is_there(other)
            and (other, use) not in self.gone_ahead
            and (use, other) not in self.gone_ahead
            and (passed == NONE or self.slot[enter[other]] > of_all_after)
        ):
            self.gone_ahead.add((use, other))
            passed, other = other, int(before[other])
        if passed != NONE:
            self.queues.move(use, int(self.uses.resource[use]), before=other, after=passed)
        return passed != NONE

    def _divert(self, use: int, free_by: int) -> bool:
        """Move a use to the other track or berth that is free first, if that is soon enough."""
        present = int(self.uses.resource[use])
        places = [
            (*self._place(use, resource), resource)
            for resource in self._alternatives(use)
            if resource != present and (use, resource) not in self.left
        ]
        if not places or min(places)[0] >= free_by:
            return False
        _, before, after, resource = min(places)
        self.left.add((use, present))
        self.queues.move(use, resource, before=before, after=after)
        return True

    def _alternatives(self, use: int) -> list[int]:
        wait, visit = self.uses.wait[use], int(self.uses.enter[use]) // 2
        station = int(self.working.calls.station[self.visits.call[visit]])
        if wait == Wait.SIDING:
            return list(range(*self.resources.first_berths[station : station + 2]))
        if wait != Wait.TRACK or self.pinned[use - self.first_stand]:
            return []
        neighbour = self.visits.neighbour(self.working, visit)
        platforms = self.working.layout.platforms(station, neighbour)
        return [self.resources.first_track + track for track in platforms]

    def _place(self, use: int, resource: int) -> tuple[int, int, int]:
        """The slot from which a use could have another resource, and its neighbours there."""
        uses, queues, slot = self.uses, self.queues, self.slot[self.uses.enter[use]]
        queue = where(uses.resource == resource)
        later = queue[~self._is_there(queue) & (self.slot[uses.enter[queue]] >= slot)]
        if len(later):
            after = int(later[np.argmin(self.slot[uses.enter[later]])])
            before = int(queues.before[after])
        else:
            after, before = NONE, int(queue[queues.after[queue] == NONE][0]) if len(queue) else NONE
        for_good = queue[uses.exit[queue] == self.visits.never]
        if (self.slot[uses.enter[for_good]] < slot).any():
            return NEVER, before, after
        free = slot if before == NONE else max(slot, self.slot[uses.exit[before]])
        return int(free), before, after

    def _cut(self, events: Ints, ring: Ints) -> Deadlock:
        """Give up on one arc, so that the rest of the day still has a forecast."""
        queues = self.queues
        use = queues.use_of_arc[ring]
        step = int(np.argmax(use != NONE if (use != NONE).any() else queues.wait[ring]))
        obstacle, wait = queues.arcs.source[ring[step]], queues.wait[ring[step]]
        if use[step] != NONE:
            wait = self.uses.wait[use[step]]
            if obstacle == self.visits.never:
                obstacle = self.uses.enter[queues.before[use[step]]]
        queues.arcs.source[ring[step]] = NONE
        return Deadlock(int(events[step]), int(obstacle), Wait(wait))
