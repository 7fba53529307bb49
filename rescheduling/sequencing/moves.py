"""One step of the search: a few trains that meet lose their paths, and find new ones in turn."""

import numpy as np

from rescheduling.sequencing.pathing import Manner, find_path
from rescheduling.sequencing.problem import OFF, TICK, Problem, cost_of
from rescheduling.sequencing.state import (
    State,
    commit,
    cut,
    end_of,
    join,
    place_after,
    release,
    settle,
    touch,
    undo,
    wake,
)
from rescheduling.traffic.arrays import NONE, Ints, Longs
from rescheduling.traffic.compiled import inner_kernel, kernel

MOST_TRAINS = 12
_PATIENCE, _PATIENCE_AT_FIRST = 4, 300
_NO_LIMIT = 1e18


@inner_kernel
def _below(count: int) -> int:
    return int(np.random.random() * count)


@inner_kernel
def _is_stranded(problem: Problem, state: State, train: int) -> bool:
    return bool(state.trains[train].head != problem.trains[train].end - 1)


@inner_kernel
def _count_stranded(problem: Problem, state: State) -> int:
    count = 0
    for train in range(len(problem.trains)):
        count += _is_stranded(problem, state, train)
    return count


@inner_kernel
def _keep_best(state: State, stranded: int) -> None:
    tally = state.tally[0]
    if stranded < tally.best_stranded or (
        stranded == tally.best_stranded and tally.cost < tally.best_cost
    ):
        tally.best_cost, tally.best_stranded = tally.cost, stranded
        for op in range(len(state.steps)):
            step = state.steps[op]
            step.best_time, step.best_next = step.time, step.next


@kernel
def lay_out(problem: Problem, state: State, times: Longs, nexts: Ints) -> bool:
    """Start from some paths, queued in the order of some times. False if they cannot be kept."""
    for train in range(len(problem.trains)):
        op, before = problem.trains[train].first + 0, NONE
        while op >= 0:
            touch(state, op)
            state.steps[op].time = times[op]
            join(problem, state, op, before)
            state.tally[0].cost += cost_of(problem, op, times[op])
            wake(state, op, True)
            op, before = nexts[op] + 0, op
    sound = settle(problem, state, NONE, _PATIENCE_AT_FIRST)
    commit(state)
    state.tally[0].best_stranded = len(problem.trains) + 1
    _keep_best(state, _count_stranded(problem, state))
    return sound


@inner_kernel
def _on_path(problem: Problem, state: State, train: int, waiting: bool) -> int:
    """Some operation of a train; by choice, one for which it has to wait."""
    op, chosen, weight = state.trains[train].root + 0, state.trains[train].root + 0, 0.0
    if _is_stranded(problem, state, train):
        span = problem.trains[train].end - op
        return int(op + _below(min(span, 2 + _below(span))))
    while state.steps[op].next >= 0:
        onward = state.steps[op].next + 0
        ready = max(state.steps[op].time + problem.ops[op].lasts, problem.ops[onward].earliest)
        share = 1e-3 + (state.steps[onward].time - ready) // TICK * waiting
        weight, op = weight + share, onward
        if np.random.random() * weight < share:
            chosen = op
    return int(chosen)


@inner_kernel
def _met_at(problem: Problem, state: State, op: int) -> int:
    """A train that uses one of an operation's resources just before it or just after."""
    here, step = problem.ops[op], state.steps[op]
    if here.use0 == here.use1:
        return NONE
    use = here.use0 + _below(here.use1 - here.use0)
    resource, way = problem.uses[use].resource + 0, -1 if np.random.random() < 0.65 else 1
    place = state.place[use] + 0
    if step.next == OFF:
        place = place_after(problem, state, resource, here.soonest) - (way > 0)
    place += way * (1 + (np.random.random() < 0.25))
    while 0 <= place - problem.first_use[resource] < state.length[resource]:
        other = problem.uses[state.queue[place]].train + 0
        if other != here.train:
            return int(other)
        place += way
    return NONE


@inner_kernel
def _excess(problem: Problem, state: State, train: int) -> int:
    op = problem.trains[train].first + 0
    cost = -problem.ops[op].floor
    while op >= 0:
        cost, op = cost + cost_of(problem, op, state.steps[op].time), state.steps[op].next + 0
    return int(cost)


@inner_kernel
def _choose(problem: Problem, state: State, trains: Ints, stranded: bool) -> tuple[int, int]:
    """Fill in some trains that meet. Returns how many, and a time at which the first two do."""
    first = _below(len(problem.trains))
    while stranded and not _is_stranded(problem, state, first):
        first = _below(len(problem.trains))
    for _ in range(0 if stranded else _below(4)):
        other = _below(len(problem.trains))
        first = other if _excess(problem, state, other) > _excess(problem, state, first) else first
    trains[0], count, moment = first, 1, 0
    wanted = min(len(trains), 1 + int(-2.2 * np.log(1 - np.random.random())))
    for attempt in range(3 * wanted):
        op = _on_path(problem, state, trains[_below(count)] + 0, np.random.random() < 0.6)
        moment = moment if attempt else state.steps[op].time
        other = _met_at(problem, state, op)
        for index in range(count):
            other = NONE if trains[index] == other else other
        if other != NONE and count < wanted:
            trains[count], count = other, count + 1
    for index in range(count - 1, 0, -1):
        other = _below(index + 1)
        if other or np.random.random() < 0.6:
            trains[index], trains[other] = trains[other], trains[index]
    return count, moment


@inner_kernel
def _take_away(problem: Problem, state: State, train: int, moment: int, patient: bool) -> None:
    """Cut a train's path at a moment. If `patient`, others must let it stay as long as it did."""
    own, op = state.trains[train], state.trains[train].root + 0
    while state.steps[op].next >= 0 and state.steps[state.steps[op].next].time < moment:
        onward = state.steps[op].next + 0
        if onward == problem.trains[train].end - 1:
            break
        op = onward
    own.cut, own.hold = op, end_of(problem, state, op) * patient
    cut(problem, state, train, op)


@inner_kernel
def _try(
    problem: Problem, state: State, trains: Ints, count: int, scale: float, limit: float, spare: int
) -> bool:
    """Give the trains new paths. False past a limit on the cost, or if over `spare` get none."""
    reach = 0 if np.random.random() < 0.25 else int(scale * TICK * 60 ** np.random.random() / 3)
    price, whim = 1.5 * np.random.random(), scale * np.random.random() * (np.random.random() < 0.25)
    compact = np.random.random() < 0.6
    if compact:
        release(state, True)
        if not settle(problem, state, NONE, _PATIENCE_AT_FIRST):
            return False
    for index in range(count):
        train, to_come = trains[index] + 0, 0
        for later in range(index + 1, count):
            to_come += problem.ops[state.trains[trains[later]].head].floor
        budget = limit - state.tally[0].cost - to_come + (10 * whim if compact else 20 * scale)
        if find_path(problem, state, train, Manner(reach, price, whim, budget)):
            if not settle(problem, state, train, _PATIENCE):
                return False
        elif spare:
            spare -= 1
        else:
            return False
    release(state, True)
    return settle(problem, state, NONE, _PATIENCE_AT_FIRST) and bool(state.tally[0].cost <= limit)


@kernel
def send_off(problem: Problem, state: State, order: Ints) -> None:
    """Give a path to each train that has none, in turn, if one can be found."""
    for index in range(len(order)):
        train = order[index] + 0
        state.trains[train].cut = state.trains[train].head
        if _is_stranded(problem, state, train):
            found = find_path(problem, state, train, Manner(0, 0.0, 0.0, _NO_LIMIT))
            if found and settle(problem, state, train, _PATIENCE):
                commit(state)
            else:
                undo(problem, state, order[index:], 1)
    _keep_best(state, _count_stranded(problem, state))


@kernel
def anneal(
    problem: Problem, state: State, trains: Ints, steps: int, heat: float, scale: float, seed: int
) -> None:
    """`scale` is a typical operation's seconds. `trains` is room for those of one step."""
    np.random.seed(seed)
    stranded = _count_stranded(problem, state)
    for _ in range(steps):
        count, moment = _choose(problem, state, trains, stranded > 0)
        whole, patient = stranded > 0 or np.random.random() < 0.4, np.random.random() < 0.4
        moment = 0 if whole else moment - int(scale * TICK * 40 ** np.random.random())
        spare = 0
        for index in range(count):
            spare += _is_stranded(problem, state, trains[index] + 0)
            _take_away(problem, state, trains[index] + 0, moment, patient)
        limit = (
            _NO_LIMIT
            if stranded
            else state.tally[0].kept_cost - heat * np.log(1 - np.random.random())
        )
        if _try(problem, state, trains, count, scale, limit, spare):
            commit(state)
            for index in range(count):
                state.trains[trains[index]].hold = 0
            stranded = _count_stranded(problem, state) if stranded else 0
            _keep_best(state, stranded)
        else:
            undo(problem, state, trains, count)
