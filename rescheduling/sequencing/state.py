"""A schedule as the search edits it: a path for each train, and a queue for each resource.

Times follow from those. `settle` brings them up to date from the operations that were disturbed,
and every change is noted so that it can be undone.
"""

from typing import NamedTuple

import numpy as np

from rescheduling.sequencing.problem import FOREVER, OFF, TICK, Problem, Records, cost_of, records
from rescheduling.traffic.arrays import NONE, Ints, full
from rescheduling.traffic.compiled import inner_kernel

_LABELS = 60_000


class State(NamedTuple):
    steps: Records  # by operation
    queue: Ints  # uses, by resource and in turn
    length: Ints  # of each resource's queue
    place: Ints  # by use: where it is in `queue`
    marked: Ints  # by mark: the operation on a path that has it
    trains: Records
    heap: Records
    labels: Records
    dirty: Ints  # the operations that have changed since the last commit
    waiting: Ints  # those that may be able to start sooner
    tally: Records  # one row


def new_state(problem: Problem) -> State:
    wide, narrow, real, size = np.int64, np.int32, np.float64, len(problem.ops)
    links = dict.fromkeys(("next", "before", "kept_next", "best_next", "label", "raised"), narrow)
    flags = dict.fromkeys(("queued", "dirty", "waiting"), np.bool_)
    steps = records(size, time=wide, kept_time=wide, best_time=wide, stamp=wide, **links, **flags)
    steps["next"] = steps["kept_next"] = OFF
    steps["label"] = NONE
    label = dict.fromkeys(("time", "anchor", "closes", "window", "pushed"), wide)
    counts = (
        "cost",
        "kept_cost",
        "best_cost",
        "best_stranded",
        "heap",
        "dirty",
        "waiting",
        "stamp",
    )
    return State(
        steps,
        full(len(problem.uses), NONE),
        full(len(problem.first_use) - 1, 0),
        full(len(problem.uses), NONE),
        full(len(problem.marks), NONE),
        records(len(problem.trains), hold=wide, head=narrow, root=narrow, cut=narrow),
        records(size + _LABELS, key=real, item=wide),
        records(
            _LABELS,
            cost=real,
            **label,
            **dict.fromkeys(("op", "parent", "other", "behind"), narrow),
        ),
        full(size, NONE),
        full(size, NONE),
        records(1, **dict.fromkeys(counts, wide)),
    )


@inner_kernel
def push(state: State, key: float, item: int) -> None:
    heap, index = state.heap, state.tally[0].heap
    state.tally[0].heap += 1
    while index and heap[(index - 1) // 2].key > key:
        parent = heap[(index - 1) // 2]
        heap[index].key, heap[index].item = parent.key, parent.item
        index = (index - 1) // 2
    heap[index].key, heap[index].item = key, item


@inner_kernel
def pop(state: State) -> int:
    state.tally[0].heap -= 1
    heap, size, index = state.heap, state.tally[0].heap, 0
    top, key, item = heap[0].item, heap[size].key, heap[size].item
    while 2 * index + 1 < size:
        child = 2 * index + 1
        child += child + 1 < size and heap[child + 1].key < heap[child].key
        if heap[child].key >= key:
            break
        heap[index].key, heap[index].item = heap[child].key, heap[child].item
        index = child
    heap[index].key, heap[index].item = key, item
    return int(top)


@inner_kernel
def touch(state: State, op: int) -> None:
    if not state.steps[op].dirty:
        state.steps[op].dirty, state.dirty[state.tally[0].dirty] = True, op
        state.tally[0].dirty += 1


@inner_kernel
def end_of(problem: Problem, state: State, op: int) -> int:
    """A train with no path on from here is taken to leave at its `hold`."""
    step, here = state.steps[op], problem.ops[op]
    if step.next >= 0:
        return int(state.steps[step.next].time)
    return (
        FOREVER
        if here.next0 == here.next1
        else max(state.trains[here.train].hold, step.time + here.lasts)
    )


@inner_kernel
def place_after(problem: Problem, state: State, resource: int, time: int) -> int:
    """In a resource's queue: the place of the first use that starts after some time."""
    low = problem.first_use[resource] + 0
    high = low + state.length[resource]
    while low < high:
        middle = (low + high) >> 1
        if state.steps[problem.uses[state.queue[middle]].op].time <= time:
            low = middle + 1
        else:
            high = middle
    return int(low)


@inner_kernel
def free_from(problem: Problem, state: State, resource: int, place: int, train: int) -> int:
    """When the train before some place in a queue has released the resource."""
    free, first, other = 0, problem.first_use[resource], NONE
    while place > first:
        place -= 1
        use = problem.uses[state.queue[place]]
        if use.train == train or (other != NONE and use.train != other):
            break
        free, other = max(free, end_of(problem, state, use.op + 0) + use.release), use.train
    return free


@inner_kernel
def linked_from(problem: Problem, state: State, op: int) -> int:
    earliest, mark = 0, problem.ops[op].mark
    if mark != NONE:
        for index in range(problem.marks[mark].in0, problem.marks[mark].in1):
            other = state.marked[problem.links[index].other]
            if other != NONE:
                earliest = max(earliest, state.steps[other].time + problem.links[index].gap)
    return earliest


@inner_kernel
def join(problem: Problem, state: State, op: int, before: int) -> None:
    """Put an operation at the end of its train's path, and in its queues by its time."""
    step, here = state.steps[op], problem.ops[op]
    step.next, step.before, state.trains[here.train].head = NONE, before, op
    if before != NONE:
        state.steps[before].next = op
    if here.mark != NONE:
        state.marked[here.mark] = op
    for use in range(here.use0, here.use1):
        resource = problem.uses[use].resource + 0
        place = place_after(problem, state, resource, step.time)
        for index in range(problem.first_use[resource] + state.length[resource], place, -1):
            state.queue[index] = state.queue[index - 1]
            state.place[state.queue[index]] = index
        state.queue[place], state.place[use] = use, place
        state.length[resource] += 1


@inner_kernel
def cut(problem: Problem, state: State, train: int, at: int) -> None:
    """Take away a train's path after one of its operations."""
    while state.trains[train].head != at:
        op = state.trains[train].head + 0
        step, here = state.steps[op], problem.ops[op]
        touch(state, op)
        touch(state, step.before + 0)
        wake_followers(problem, state, op, False)
        wake_linked(problem, state, op, False)
        state.tally[0].cost -= cost_of(problem, op, step.time)
        step.next, state.steps[step.before].next, state.trains[train].head = OFF, NONE, step.before
        if here.mark != NONE:
            state.marked[here.mark] = NONE
        for use in range(here.use0, here.use1):
            resource = problem.uses[use].resource
            state.length[resource] -= 1
            for index in range(
                state.place[use], problem.first_use[resource] + state.length[resource]
            ):
                state.queue[index] = state.queue[index + 1]
                state.place[state.queue[index]] = index
    wake_followers(problem, state, at, False)


@inner_kernel
def wake(state: State, op: int, now: bool) -> None:
    """Have an operation's time worked out again: by the next `settle`, or after `release`."""
    step = state.steps[op]
    if now and not step.queued:
        step.queued = True
        push(state, float(step.time), op)
    elif not now and not step.waiting:
        step.waiting, state.waiting[state.tally[0].waiting] = True, op
        state.tally[0].waiting += 1


@inner_kernel
def release(state: State, wanted: bool) -> None:
    for index in range(state.tally[0].waiting):
        op = state.waiting[index] + 0
        state.steps[op].waiting = False
        if wanted and state.steps[op].next != OFF:
            wake(state, op, True)
    state.tally[0].waiting = 0


@inner_kernel
def wake_followers(problem: Problem, state: State, op: int, now: bool) -> None:
    here = problem.ops[op]
    for use in range(here.use0, here.use1):
        resource = problem.uses[use].resource
        for place in range(
            state.place[use] + 1, problem.first_use[resource] + state.length[resource]
        ):
            if problem.uses[state.queue[place]].train != here.train:
                wake(state, problem.uses[state.queue[place]].op + 0, now)
                break


@inner_kernel
def wake_linked(problem: Problem, state: State, op: int, now: bool) -> None:
    mark = problem.ops[op].mark
    if mark != NONE:
        for index in range(problem.marks[mark].out0, problem.marks[mark].out1):
            other = state.marked[problem.links[index].other] + 0
            if other != NONE:
                wake(state, other, now)


@inner_kernel
def earliest_start(problem: Problem, state: State, op: int) -> int:
    """Half a second's ticks are left free, in which another train may still slip in ahead."""
    step, here = state.steps[op], problem.ops[op]
    time = max(here.earliest + TICK // 2, linked_from(problem, state, op))
    if step.before != NONE:
        time = max(time, state.steps[step.before].time + problem.ops[step.before].lasts)
    for use in range(here.use0, here.use1):
        resource, place = problem.uses[use].resource + 0, state.place[use] + 0
        time = max(time, free_from(problem, state, resource, place, here.train + 0))
    return int(time)


@inner_kernel
def settle(problem: Problem, state: State, suspect: int, patience: int) -> bool:
    """False if a time is too late, or keeps rising: trains then wait for each other in a ring.

    Any new ring passes through the `suspect` train, or through any if that is NONE.
    """
    tally, sound = state.tally[0], True
    tally.stamp += 1
    while tally.heap:
        op = pop(state)
        step, here = state.steps[op], problem.ops[op]
        step.queued = False
        time = earliest_start(problem, state, op) if sound else step.time
        if time == step.time:
            continue
        if time > step.time and suspect in (NONE, here.train + 0):
            step.raised, step.stamp = step.raised * (step.stamp == tally.stamp) + 1, tally.stamp
            sound = step.raised <= patience
        if time > here.latest:
            sound = False
            continue
        touch(state, op)
        tally.cost += cost_of(problem, op, time) - cost_of(problem, op, step.time)
        step.time = time
        wake_linked(problem, state, op, True)
        if step.next >= 0:
            wake(state, step.next + 0, True)
        else:
            wake_followers(problem, state, op, True)
        if step.before != NONE:
            wake_followers(problem, state, step.before + 0, True)
    return sound


@inner_kernel
def commit(state: State) -> None:
    for index in range(state.tally[0].dirty):
        step = state.steps[state.dirty[index]]
        step.kept_time, step.kept_next, step.dirty = step.time, step.next, False
    state.tally[0].dirty, state.tally[0].kept_cost = 0, state.tally[0].cost


@inner_kernel
def undo(problem: Problem, state: State, trains: Ints, count: int) -> None:
    """Go back to the last commit. Only these trains' paths have changed, from their `cut`."""
    for index in range(count):
        cut(problem, state, trains[index] + 0, state.trains[trains[index]].cut + 0)
    release(state, False)
    for index in range(state.tally[0].dirty):
        step = state.steps[state.dirty[index]]
        step.time, step.dirty = step.kept_time, False
    for index in range(count):
        op, state.trains[trains[index]].hold = state.trains[trains[index]].cut + 0, 0
        while state.steps[op].kept_next >= 0:
            onward = state.steps[op].kept_next + 0
            join(problem, state, onward, op)
            op = onward
    state.tally[0].dirty, state.tally[0].cost = 0, state.tally[0].kept_cost
