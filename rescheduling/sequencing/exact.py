"""The exact model, by CP-SAT: for every two uses of a resource, one goes first.

It polishes a small problem. On a large one it takes the trains that are most in each other's way,
which gives a lower bound.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from rescheduling.sequencing.problem import OFF, TICK, Problem, Schedule
from rescheduling.traffic.arrays import NONE, full

MOST_OPERATIONS = 1200
_MOST_PAIRS = 30_000


class Verdict(NamedTuple):
    bound: int | None  # no schedule costs less; None if there is no schedule at all
    schedule: Schedule | None  # a better one than was known


def solve_exactly(problem: Problem, known: Schedule, seconds: float) -> Verdict:
    floors = problem.ops["floor"][problem.trains["first"]]
    trains = _most_hindered(problem, known)
    whole, rest = len(trains) == len(floors), int(floors.sum() - floors[trains].sum())
    model = _Model(problem, trains, None if known.stranded else known.cost - problem.least_cost)
    if not trains or not model.keep_apart():
        return Verdict(problem.least_cost, None)
    if not known.stranded:
        model.model.add(model.cost + rest < known.cost)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = max(seconds, 0), 1
    solver.parameters.cp_model_probing_level, solver.parameters.max_presolve_iterations = 0, 1
    solver.parameters.symmetry_level = 0
    status = solver.solve(model.model)
    if status == cp_model.INFEASIBLE:
        return Verdict(None if known.stranded else known.cost, None)
    bound = max(problem.least_cost, round(solver.best_objective_bound) + rest)
    found = whole and status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Verdict(
        bound if known.stranded else min(bound, known.cost),
        model.schedule(solver) if found else None,
    )


def _most_hindered(problem: Problem, known: Schedule) -> list[int]:
    """As many as fit: the two trains of the longest wait for a resource, then of the next."""
    ops, uses, sizes = problem.ops, problem.uses, problem.trains["end"] - problem.trains["first"]
    if sizes.sum() <= MOST_OPERATIONS:
        return list(range(len(sizes)))
    left = np.flatnonzero(known.next >= 0)
    onward, waited = known.next[left], np.zeros(len(ops), np.int64)
    waited[onward] = known.time[onward] - np.maximum(
        known.time[left] + ops["lasts"][left], ops["earliest"][onward]
    )
    made = uses[known.next[uses["op"]] != OFF]
    made = made[np.lexsort((known.time[made["op"]], made["resource"]))]
    meets = np.flatnonzero(
        (made["resource"][1:] == made["resource"][:-1]) & (waited[made["op"][1:]] >= TICK)
    )
    chosen: set[int] = set()
    for index in meets[np.argsort(-waited[made["op"][meets + 1]], kind="stable")].tolist():
        more = chosen | set(made["train"][index : index + 2].tolist())
        chosen = more if sizes[list(more)].sum() <= MOST_OPERATIONS else chosen
    return sorted(chosen)


class _Model:
    def __init__(self, problem: Problem, trains: list[int], slack: int | None) -> None:
        """`slack` is the most that any train can cost beyond its least, if that is known."""
        self.problem, self.model = problem, cp_model.CpModel()
        self.ops = [op for train in trains for op in range(*problem.trains[train].tolist())]
        self.tick = len(self.ops) + 1  # parts of a second: enough for any chain of hand-overs
        self.window = self._windows(slack)
        self.start = {
            op: self.model.new_int_var(low, max(low, high), "")
            for op, (low, high) in self.window.items()
        }
        self.taken = {op: self.model.new_bool_var("") for op in self.ops}
        self.end: dict[int, cp_model.IntVar] = {}
        self.arcs: dict[tuple[int, int], cp_model.IntVar] = {}
        self._paths()
        self._links()
        self.cost = sum(
            (term for op in self.ops for term in self._terms(op)), self.model.new_constant(0)
        )
        self.model.minimize(self.cost)

    def _scaled(self, ticks: int) -> int:
        return int(ticks) // TICK * self.tick + (int(ticks) % TICK > 0)

    def _onward(self, op: int) -> list[int]:
        here = self.problem.ops[op]
        return list(self.problem.successors[here["next0"] : here["next1"]].tolist())

    def _windows(self, slack: int | None) -> dict[int, tuple[int, int]]:
        problem, ops, found = self.problem, self.problem.ops, {}
        waits = sum(
            int(each) // TICK
            for each in (*ops["lasts"], *problem.uses["release"], *np.abs(problem.links["gap"]))
        )
        horizon = int(ops["earliest"].max(initial=0)) // TICK + waits
        for op in self.ops:
            here, last = ops[op], min(horizon, int(ops[op]["latest"]) // TICK)
            if slack is not None:
                allowed = slack + int(ops["floor"][problem.trains["first"][here["train"]]])
                hinges = [
                    (here["due"], here["rate"]),
                    *(t[:2] for t in problem.terms[here["term0"] : here["term1"]].tolist()),
                ]
                last = min([last, *(int(due + allowed / rate) + 1 for due, rate in hinges if rate)])
            found[op] = self._scaled(here["soonest"]), (last + 1) * self.tick - 1
        return found

    def _paths(self) -> None:
        model, into = self.model, defaultdict[int, list[cp_model.IntVar]](list)
        for op in self.ops:
            onward, (low, high) = self._onward(op), self.window[op]
            model.add(self.taken[op] == (sum(into[op]) if into[op] else 1))
            if high < low:
                model.add(self.taken[op] == 0)
            if not onward:
                continue
            self.end[op] = self.start[onward[0]]
            if len(onward) > 1:
                self.end[op] = model.new_int_var(
                    low, max(low, *(max(self.window[n]) for n in onward)), ""
                )
            model.add(
                self.end[op] >= self.start[op] + self._scaled(self.problem.ops["lasts"][op])
            ).only_enforce_if(self.taken[op])
            for each in onward:
                self.arcs[op, each] = arc = (
                    model.new_bool_var("") if len(onward) > 1 else self.taken[op]
                )
                into[each].append(arc)
                if len(onward) > 1:
                    model.add(self.end[op] == self.start[each]).only_enforce_if(arc)
            model.add(sum(self.arcs[op, each] for each in onward) == self.taken[op])

    def _links(self) -> None:
        marked, links = defaultdict(list), self.problem.links
        for op in self.ops:
            marked[int(self.problem.ops["mark"][op])].append(op)
        for second, first, gap in links[: len(links) // 2].tolist():
            for a in marked[first]:
                for b in marked[second]:
                    self.model.add(
                        self.start[b] >= self.start[a] + self._scaled(gap)
                    ).only_enforce_if([self.taken[a], self.taken[b]])

    def _terms(self, op: int) -> list[cp_model.LinearExpr]:
        model, here, found = self.model, self.problem.ops[op], []
        for threshold, rate, increment in self.problem.terms[
            here["term0"] : here["term1"]
        ].tolist():
            if rate:
                late = model.new_int_var(
                    0, max(0, max(self.window[op]) // self.tick - threshold), ""
                )
                model.add(self.tick * (late + threshold + 1) > self.start[op]).only_enforce_if(
                    self.taken[op]
                )
                found.append(rate * late)
            if increment:
                due = model.new_bool_var("")
                model.add(self.start[op] < threshold * self.tick).only_enforce_if(
                    [self.taken[op], ~due]
                )
                found.append(increment * due)
        return found

    def keep_apart(self) -> bool:
        """False if there are too many pairs to be worth trying."""
        users, pairs = defaultdict(list), dict[tuple[int, int], tuple[int, int]]()
        for op, resource, release, train in self.problem.uses.tolist():
            if op in self.start:
                last = max((self.window[each][1] for each in self._onward(op)), default=2**62)
                users[resource].append((op, train, self._scaled(release), last))
        for (a, one, a_lag, a_last), (b, other, b_lag, b_last) in (
            pair for each in users.values() for pair in combinations(each, 2)
        ):
            if (
                one != other
                and a_last + a_lag > self.window[b][0]
                and b_last + b_lag > self.window[a][0]
            ):
                lags = pairs.get((a, b), (0, 0))
                pairs[a, b] = max(lags[0], a_lag), max(lags[1], b_lag)
                if len(pairs) > _MOST_PAIRS:
                    return False
        for (a, b), lags in pairs.items():
            first = self.model.new_bool_var("")
            for ahead, behind, lag, chosen in ((a, b, lags[0], first), (b, a, lags[1], ~first)):
                clear = self.start[behind] >= self.end[ahead] + lag if ahead in self.end else False
                self.model.add(clear).only_enforce_if([chosen, self.taken[a], self.taken[b]])
        return True

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        time, onward = np.zeros(len(self.ops), np.int64), full(len(self.ops), OFF)
        for op in (op for op in self.ops if solver.value(self.taken[op])):
            second, part = divmod(solver.value(self.start[op]), self.tick)
            time[op] = second * TICK + TICK // 2 + part
            onward[op] = next(
                (each for each in self._onward(op) if solver.value(self.arcs[op, each])), NONE
            )
        return Schedule(round(solver.objective_value), 0, time, onward)
