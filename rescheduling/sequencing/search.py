"""The anytime search: a first schedule at once, and then simulated annealing until told to stop."""

import math
import time
from collections.abc import Callable

import numpy as np

from rescheduling.sequencing import moves
from rescheduling.sequencing.problem import OFF, TICK, Problem, Schedule
from rescheduling.sequencing.state import new_state
from rescheduling.traffic.arrays import NONE, full, ints

Budget = Callable[[int], float]
"""Given the steps taken, the share of the budget that is spent. The search stops at 1."""

_HOT, _COLD = 0.5, 0.03  # as shares of the mean cost that conflicts add to a train
_STEPS_PER_TRAIN = 3000  # in one cooling; a longer budget is spent on several
_OPERATIONS_PER_ROUND = 2500


def seconds(limit: float, stopped: Callable[[], bool] = lambda: False) -> Budget:
    began = time.monotonic()
    return lambda _: 1 if stopped() or limit <= 0 else (time.monotonic() - began) / limit


def steps(limit: int) -> Budget:
    return lambda taken: taken / limit if limit else 1


class Search:
    def __init__(self, problem: Problem, start: Schedule | None = None, seed: int = 0) -> None:
        """A start's times give only the order of the queues. One with a ring in it is set aside."""
        self.problem, self._chance = problem, np.random.default_rng(seed)
        self._outset = _outset(problem)
        self.steps, self.possible = 0, True
        if start is None or not self.adopt(start):
            self.possible = self.adopt(self._outset)
        first, ops = problem.trains["first"], problem.ops
        sets_out = (
            np.minimum.reduceat(np.where(ops["use1"] > ops["use0"], ops["soonest"], 2**62), first)
            if len(first)
            else first
        )
        if self.possible:
            moves.send_off(problem, self._state, ints(np.argsort(sets_out, kind="stable")))
        lengths = ops["lasts"][ops["lasts"] > 0] / TICK
        self._scale = float(lengths.mean()) if len(lengths) else 1.0

    def adopt(self, schedule: Schedule) -> bool:
        self._state, first = new_state(self.problem), self.problem.trains["first"]
        self._state.trains["root"] = np.maximum(first, self._outset.next[first])
        return moves.lay_out(self.problem, self._state, schedule.time, schedule.next)

    @property
    def best(self) -> Schedule:
        tally, kept = self._state.tally[0], self._state.steps
        return Schedule(
            int(tally["best_cost"]),
            int(tally["best_stranded"]),
            kept["best_time"].copy(),
            kept["best_next"].copy(),
        )

    def run(self, budget: Budget, bound: Callable[[], int] = lambda: 0) -> Schedule:
        """It ends early if it reaches a cost that is known to be the least."""
        problem, tally = self.problem, self._state.tally[0]
        trains, least = len(problem.trains), problem.least_cost
        room, began = full(min(moves.MOST_TRAINS, trains), NONE), self.steps
        per_round = max(4, _OPERATIONS_PER_ROUND * trains // max(1, len(problem.ops)))
        cooling_from, steps_then = 0.0, began
        while self.possible and (spent := budget(self.steps - began)) < 1:
            if not tally["best_stranded"] and tally["best_cost"] <= max(least, bound()):
                break
            # A cooling ends with its steps or with the budget, whichever comes first.
            cooled = max(
                (spent - cooling_from) / (1 - cooling_from),
                (self.steps - steps_then) / (_STEPS_PER_TRAIN * trains),
            )
            if cooled >= 1:
                cooling_from, steps_then, cooled = spent, self.steps, 0
            heat = _HOT * math.pow(_COLD / _HOT, cooled) * (tally["best_cost"] - least) / trains
            moves.anneal(
                problem,
                self._state,
                room,
                per_round,
                heat,
                self._scale,
                int(self._chance.integers(2**31)),
            )
            self.steps += per_round
        return self.best


def _outset(problem: Problem) -> Schedule:
    """No train has a path, but one that must start at a fixed time is in its first operation."""
    ops, first = problem.ops, problem.trains["first"]
    onward = full(len(ops), OFF)
    onward[first] = NONE
    entry = first + 1
    alone = ops["next1"][first] - ops["next0"][first] == 1
    there = (
        alone
        & (ops["latest"][entry] < ops["earliest"][entry] + TICK)
        & (entry < problem.trains["end"] - 1)
    )
    onward[first[there]], onward[entry[there]] = entry[there], NONE
    return Schedule(0, len(first), ops["earliest"] + TICK // 2, onward)
