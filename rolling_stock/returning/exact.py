"""The return in a given number of days as a CP-SAT model, with as few changed cells as it can."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from rescheduling.traffic.arrays import Flags
from rolling_stock.returning.least_freedom import Assignment
from rolling_stock.returning.problem import Problem

_Takes = list[list[dict[int, cp_model.IntVar]]]  # by period, unit and working


class Answer(NamedTuple):
    assignment: Assignment | None
    certain: bool  # if there is none: none exists


def solve(
    problem: Problem, choices: list[Flags], seconds: float, hint: Assignment | None
) -> Answer:
    model, days = cp_model.CpModel(), len(choices) // 2
    takes = _variables(model, problem, choices)
    for period, row in enumerate(takes):
        takers = defaultdict(list)
        for unit, own in enumerate(row):
            model.add_exactly_one(own.values())
            for working, variable in own.items():
                takers[working].append(variable)
            if period + 1 < len(takes):
                _link(model, problem.links[period % 2][unit], own, takes[period + 1][unit])
        for working in range(len(row)):
            model.add_exactly_one(takers[working])
    _inspect(model, problem, takes)
    kept = [
        own[rostered]
        for period, row in enumerate(takes)
        for own, rostered in zip(row, problem.rostered[period // 2].tolist(), strict=True)
        if rostered in own
    ]
    model.maximize(cp_model.LinearExpr.sum(kept))
    hinted = {
        variable.index: (variable, working == given)
        for row, assigned in zip(takes, hint or (), strict=False)
        for own, given in zip(row, assigned, strict=True)
        for working, variable in own.items()
    }
    for variable, value in hinted.values():
        model.add_hint(variable, value)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.random_seed = seconds, 1
    # It is nearly a flow problem: the linear relaxation does the work, and presolve only delays it.
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.cp_model_probing_level, solver.parameters.symmetry_level = 0, 0
    solver.parameters.max_presolve_iterations = 1
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, status == cp_model.INFEASIBLE)
    chosen = [[next(w for w, v in own.items() if solver.value(v)) for own in row] for row in takes]
    return Answer(chosen[: 2 * days], True)


def _variables(model: cp_model.CpModel, problem: Problem, choices: list[Flags]) -> _Takes:
    """A working with no break has one variable for both its halves."""
    whole, takes = [not working.pause for working in problem.fleet.workings], _Takes()
    for period, open_ in enumerate(choices[:-1]):
        takes.append([{} for _ in open_])
        for unit, working in np.argwhere(open_).tolist():
            same = takes[period - 1][unit].get(working) if period % 2 and whole[working] else None
            takes[period][unit][working] = model.new_bool_var("") if same is None else same
    return takes


def _link(
    model: cp_model.CpModel,
    links: Flags,
    now: dict[int, cp_model.IntVar],
    then: dict[int, cp_model.IntVar],
) -> None:
    """Workings that the same ones can follow, such as all that end at one depot, share a rule."""
    groups: dict[bytes, list[int]] = defaultdict(list)
    later = np.array(list(then))
    for working in now:
        groups[links[working, later].tobytes()].append(working)
    for alike in groups.values():
        following = [then[each] for each in later[links[alike[0], later]].tolist()]
        if len(following) < len(then) and not (
            len(following) == 1 and following[0] is now[alike[0]]
        ):
            total = cp_model.LinearExpr.sum
            model.add(total([now[each] for each in alike]) <= total(following))


def _inspect(model: cp_model.CpModel, problem: Problem, takes: _Takes) -> None:
    """Every stretch as long as the interval has a short inspection in it."""
    days, interval = len(takes) // 2, problem.interval
    for unit, rostered in enumerate(problem.first_inspection(days).tolist()):
        for end in range(problem.last.item(unit) + interval, rostered):
            periods = range(2 * max(0, end - interval + 1), 2 * min(days, end + 1))
            model.add_bool_or(
                variable
                for period in periods
                for working, variable in takes[period][unit].items()
                if problem.inspects[period % 2, working]
            )
