"""Keep the sequence, except where it cannot be kept.

An order or a report can leave trains waiting for each other in a ring. Then a train that is there
goes ahead of one that is not, or takes a free track, as a signaller would have it. If neither is
possible, the ring is a deadlock.
"""

from bisect import bisect_left, insort
from itertools import islice
from operator import sub
from typing import NamedTuple

import numpy as np

from rescheduling.traffic import kernels
from rescheduling.traffic.arrays import NEVER, NONE, Flags, Ints, ints, where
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


def untangle(queues: Queues, resources: Resources, facts: Flags, pinned: Flags) -> list[Deadlock]:
    """Change the queues until they have no cycle. `pinned` stands keep their tracks."""
    visits = queues.network.visits
    done = facts.copy()
    done[visits.dawn] = True
    search = kernels.new_search(done)
    if not kernels.sort_events(queues.arcs, np.arange(visits.dawn, dtype=np.int32), search):
        return []
    return _Signaller(queues, resources, done, pinned).work()


class _Signaller:
    """Goes through the day in order of slot, and mends each cycle as it comes to it.

    A bad day has thousands of short rings, so arrays are read through views, which are quicker than
    NumPy at single items.
    """

    def __init__(self, queues: Queues, resources: Resources, done: Flags, pinned: Flags) -> None:
        self.queues, self.uses, self.resources = queues, queues.uses, resources
        self.visits, self.working = queues.network.visits, queues.network.working
        self.search, self.never = kernels.new_search(done), self.visits.never
        self.pinned, self.first_stand = pinned, self.uses.of_kind(Wait.TRACK).start
        slots = self.visits.slot.copy()
        slots[self.visits.dawn], slots[self.never] = -NEVER, NEVER
        self.roots = np.argsort(slots[:-2], kind="stable").astype(np.int32)
        self.slot, self.state, self.source = (
            slots.data,
            self.search.state.data,
            queues.arcs.source.data,
        )
        self.enter, self.exit = self.uses.enter.data, self.uses.exit.data
        self.before, self.use_of_arc = queues.before.data, queues.use_of_arc.data
        self.begun = queues.begun.data
        self.for_good: list[int] = where(self.uses.exit == self.never).tolist()
        self._by_slot: dict[int, list[tuple[int, int]]] = {}
        # Nothing is undone, so the mending comes to an end.
        self.gone_ahead: set[tuple[int, int]] = set()
        self.left: set[tuple[int, int]] = set()

    def work(self) -> list[Deadlock]:
        deadlocks = []
        while depth := kernels.sort_events(self.queues.arcs, self.roots, self.search):
            events, ring = self._ring(depth)
            if not self._mend(events[0], ring):
                deadlocks.append(self._cut(ints(events), ints(ring)))
        return deadlocks

    def _ring(self, depth: int) -> tuple[list[int], list[int]]:
        """The cycle's events and arcs, from the arc that waits furthest out of turn."""
        path, arcs = self.search.path[:depth].tolist(), self.search.path_arc[:depth].tolist()
        if path[-1] == self.never:
            return path[-2:-1], arcs[-2:-1]
        start = path.index(self.source[arcs[-1]])
        path, arcs = path[start:], arcs[start:]
        slots = [self.slot[event] for event in path]
        waits = list(map(sub, [*slots[1:], slots[0]], slots))
        worst = waits.index(max(waits))
        return path[worst:] + path[:worst], arcs[worst:] + arcs[:worst]

    def _mend(self, event: int, ring: list[int]) -> bool:
        waiting = [use for arc in ring if (use := self.use_of_arc[arc]) != NONE]
        blocked, obstacle = self.slot[event], self.slot[self.source[ring[0]]]
        first = self.use_of_arc[ring[0]]
        long_wait = first != NONE and obstacle - blocked > _WORTH_ANOTHER_TRACK
        if long_wait and self._is_held(first) and self._divert(first, free_by=obstacle):
            return True
        held = [use for use in waiting if self._is_held(use)]
        # Passing a train that is itself only queueing helps least, so that is tried last.
        for use in sorted(waiting, key=lambda use: self.before[use] in waiting):
            if use not in held and self._go_ahead(use, blocked + _STRIDE):
                return True
        return any(self._divert(use, free_by=NEVER) for use in held)

    def _is_there(self, use: int) -> bool:
        """Whether a use has its place by now, so that no other can go ahead of it."""
        return self.state[self.enter[use]] == kernels.DONE or bool(self.begun[use])

    def _is_held(self, use: int) -> bool:
        return self._is_there(self.before[use]) or self.exit[self.before[use]] == self.never

    def _go_ahead(self, use: int, of_all_after: int) -> bool:
        passed, other = NONE, self.before[use]
        while (
            other != NONE
            and not self._is_there(other)
            and (other, use) not in self.gone_ahead
            and (use, other) not in self.gone_ahead
            and (passed == NONE or self.slot[self.enter[other]] > of_all_after)
        ):
            self.gone_ahead.add((use, other))
            passed, other = other, self.before[other]
        if passed != NONE:
            self.queues.move(use, self.uses.resource.item(use), before=other, after=passed)
        return passed != NONE

    def _divert(self, use: int, free_by: int) -> bool:
        """Move a use to the other track or berth that is free first, if that is soon enough."""
        present = self.uses.resource.item(use)
        places = [
            (*self._place(use, resource), resource)
            for resource in self._alternatives(use)
            if resource != present and (use, resource) not in self.left
        ]
        if not places or min(places)[0] >= free_by:
            return False
        _, before, after, resource = min(places)
        self.left.add((use, present))
        self._users(present).remove((self.slot[self.enter[use]], use))
        insort(self._users(resource), (self.slot[self.enter[use]], use))
        self.queues.move(use, resource, before=before, after=after)
        return True

    def _alternatives(self, use: int) -> list[int]:
        wait, visit = self.uses.wait.item(use), self.enter[use] // 2
        station = self.working.calls.station.item(self.visits.call.item(visit))
        if wait == Wait.SIDING:
            return list(range(*self.resources.first_berths[station : station + 2]))
        if wait != Wait.TRACK or self.pinned[use - self.first_stand]:
            return []
        neighbour = self.visits.neighbour(self.working, visit)
        platforms = self.working.layout.platforms(station, neighbour)
        return [self.resources.first_track + track for track in platforms]

    def _users(self, resource: int) -> list[tuple[int, int]]:
        """The slot and the use of all that want a resource, in order."""
        if resource not in self._by_slot:
            uses = where(self.uses.resource == resource).tolist()
            self._by_slot[resource] = sorted((self.slot[self.enter[use]], use) for use in uses)
        return self._by_slot[resource]

    def _place(self, use: int, resource: int) -> tuple[int, int, int]:
        """The slot from which a use could have another resource, and its neighbours there."""
        users, slot = self._users(resource), self.slot[self.enter[use]]
        turn = bisect_left(users, (slot, NONE))
        after = next((u for _, u in islice(users, turn, None) if not self._is_there(u)), NONE)
        before = self.before[after] if after != NONE else users[-1][1] if users else NONE
        while after == NONE and before != NONE and self.queues.after[before] != NONE:
            before = self.queues.after.item(before)
        if self._taken_for_good(resource) < slot:
            return NEVER, before, after
        return slot if before == NONE else max(slot, self.slot[self.exit[before]]), before, after

    def _taken_for_good(self, resource: int) -> int:
        """The slot from which a formation with no more work has a resource."""
        place = self.uses.resource.data
        slots = (self.slot[self.enter[use]] for use in self.for_good if place[use] == resource)
        return min(slots, default=NEVER)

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
