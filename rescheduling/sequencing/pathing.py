"""The cheapest way on for one train, through the gaps that the others leave.

It is an A* search over operations and gaps. A train may also overstay a gap, up to a `reach` and
at a price, and so push back the train that comes next.
"""

from typing import NamedTuple

import numpy as np

from rescheduling.sequencing.problem import FOREVER, TICK, Problem, cost_of
from rescheduling.sequencing.state import (
    State,
    free_from,
    join,
    linked_from,
    place_after,
    pop,
    push,
    touch,
    wake,
    wake_followers,
    wake_linked,
)
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.compiled import inner_kernel

_ALIKE = 0.5  # costs that differ by less


class Manner(NamedTuple):
    reach: int  # in ticks
    price: float  # of each second by which another train is pushed
    whim: float  # the most that chance adds to the cost of a choice of route
    budget: float


@inner_kernel
def _gap(
    problem: Problem, state: State, op: int, anchor: int, behind: int
) -> tuple[int, int, int, int]:
    """The gap after all uses that start by the anchor: when it opens; when it closes, or -1
    if taking it would make a ring; and the start and the operation of the next use.

    `behind` is an operation that must wait for this train, which therefore cannot wait for it.
    """
    here, opens, closes, window, follower, ring = problem.ops[op], 0, FOREVER, FOREVER, NONE, False
    for use in range(here.use0, here.use1):
        resource = problem.uses[use].resource + 0
        place, first = place_after(problem, state, resource, anchor), problem.first_use[resource]
        opens = max(opens, free_from(problem, state, resource, place, here.train + 0))
        after = (
            problem.uses[state.queue[place]].op if place < first + state.length[resource] else NONE
        )
        if after != NONE:
            start = state.steps[after].time
            closes = min(closes, start - problem.uses[use].release)
            if start < window:
                window, follower = start, after
        if place > first:
            ahead = problem.uses[state.queue[place - 1]]
            leaves = max(ahead.op, state.steps[ahead.op].next)
            ring |= behind != NONE and problem.ops[behind].train == ahead.train and leaves >= behind
            ring |= after != NONE and problem.ops[after].train == ahead.train and leaves >= after
    return opens, -1 if ring else closes, window, follower


@inner_kernel
def _is_beaten(state: State, op: int, window: int, time: int, cost: float) -> bool:
    index = state.steps[op].label
    while index != NONE:
        label = state.labels[index]
        if label.window == window and label.time <= time and label.cost <= cost + _ALIKE:
            return True
        index = label.other
    return False


@inner_kernel
def _extend(problem: Problem, state: State, index: int, op: int, count: int, manner: Manner) -> int:
    """Add a label for each gap of an operation that one can reach. Returns the new count."""
    label, here = state.labels[index], problem.ops[op]
    ready = label.time + problem.ops[label.op].lasts
    ready = max(ready, here.earliest + TICK // 4, linked_from(problem, state, op))
    anchor, limit = (
        max(ready - manner.reach, label.anchor),
        min(label.closes + manner.reach, here.latest),
    )
    branches = problem.ops[label.op].next1 - problem.ops[label.op].next0 > 1
    whim = manner.whim * np.random.random() if branches else 0.0
    while anchor < FOREVER and count < len(state.labels):
        opens, closes, window, follower = _gap(problem, state, op, anchor, label.behind + 0)
        time = max(ready, opens)
        pushed = max(0, time - label.closes)
        cost = label.cost + cost_of(problem, op, time) + whim
        cost += manner.price * max(0, pushed - label.pushed) / TICK
        bound = cost + max(here.floor, here.rate * (time // TICK - here.due))
        if time > limit or bound > manner.budget:
            break
        stays = time + here.lasts if here.next0 < here.next1 else FOREVER
        if (
            closes >= 0
            and stays <= closes + manner.reach
            and not _is_beaten(state, op, window, time, cost)
        ):
            new = state.labels[count]
            new.op, new.parent, new.time, new.cost, new.anchor = op, index, time, cost, anchor
            new.closes, new.window, new.behind = closes, window, follower
            # Pushing one train along the line is paid for once.
            same = follower != NONE and label.behind != NONE
            same = same and problem.ops[follower].train == problem.ops[label.behind].train
            new.pushed = max(pushed, label.pushed) if same else 0
            new.other, state.steps[op].label = state.steps[op].label, count
            # Among equals: the soonest to finish, then the furthest on, then chance.
            finish = max(time + here.tail, problem.ops[problem.trains[here.train].end - 1].soonest)
            push(
                state, bound + 1e-3 * (finish // TICK) + 1e-7 * (4 * np.random.random() - op), count
            )
            count += 1
        anchor = window
    return count


@inner_kernel
def _first_label(problem: Problem, state: State, head: int) -> None:
    label, time = state.labels[0], state.steps[head].time
    _, closes, window, follower = _gap(problem, state, head, time, NONE)
    label.op, label.parent, label.time, label.cost, label.anchor = head, NONE, time, 0.0, time
    label.closes, label.window, label.behind, label.pushed = closes, window, follower, 0
    push(state, 0.0, 0)


@inner_kernel
def find_path(problem: Problem, state: State, train: int, manner: Manner) -> bool:
    """Take a train from its head to its end, and wake what that disturbs."""
    _first_label(problem, state, state.trains[train].head + 0)
    count, found = 1, NONE
    while state.tally[0].heap and found == NONE:
        index = pop(state)
        here = problem.ops[state.labels[index].op]
        if here.next0 == here.next1:
            found = index
        for arc in range(here.next0, here.next1):
            count = _extend(problem, state, index, problem.successors[arc] + 0, count, manner)
    state.tally[0].heap = 0
    for index in range(count):
        state.steps[state.labels[index].op].label = NONE
    if found != NONE:
        _lay(problem, state, found)
    return found != NONE


@inner_kernel
def _lay(problem: Problem, state: State, last: int) -> None:
    labels, index = state.labels, last
    labels[last].other = NONE
    while labels[index].parent != NONE:  # `other` now leads forwards
        labels[labels[index].parent].other, index = index, labels[index].parent + 0
    touch(state, labels[0].op + 0)
    # Anchors stand in for times until every operation has its places in the queues.
    while labels[index].other != NONE:
        index = labels[index].other + 0
        op = labels[index].op + 0
        touch(state, op)
        state.steps[op].time = labels[index].anchor
        join(problem, state, op, labels[labels[index].parent].op + 0)
    index = 0
    while labels[index].other != NONE:
        index = labels[index].other + 0
        op = labels[index].op + 0
        state.steps[op].time = labels[index].time
        state.tally[0].cost += cost_of(problem, op, labels[index].time)
    index = 0
    while index != NONE:
        op = labels[index].op + 0
        wake(state, op, True)
        wake_followers(problem, state, op, True)
        wake_linked(problem, state, op, True)
        index = labels[index].other + 0
