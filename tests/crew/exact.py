"""The least cost of a small repair: every legal duty is listed, and CP-SAT picks among them.

It shares the journeys with the search, but takes what is legal from the checks.
"""

from msgspec.structs import replace
from ortools.sat.python import cp_model

from crew.search import NOTICE, legs_for, pose
from crew.shifts import Shift


def score(crews, before):
    """Uncovered pieces, duties changed and reserves called, in the order that they matter."""
    changed = [d for d in crews.duties.values() if d.legs != before.duties[d.id].legs]
    return len(crews.uncovered["drive"]), len(changed), sum(d.reserve for d in changed)


def best_score(crews):
    model, problem = cp_model.CpModel(), pose(crews, "drive")
    wanted = [int(piece) for piece in crews.needed("drive").nonzero()[0]]
    workers, cost = {piece: [] for piece in wanted}, []
    for index, shift in enumerate(crews.shifts.values()):
        if shift.duty.absent:
            continue
        chosen = []
        for route, changed in _options(crews, problem, index, shift, wanted):
            chosen.append(taken := model.new_bool_var(""))
            cost.append(changed * (100 + shift.duty.reserve) * taken)
            for piece in route:
                workers[piece].append(taken)
        model.add_exactly_one(chosen)
    for takers in workers.values():
        model.add_exactly_one([*takers, uncovered := model.new_bool_var("")])
        cost.append(10_000 * uncovered)
    model.minimize(sum(cost))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    total = round(solver.objective_value)
    return total // 10_000, total // 100 % 100, total % 100


def _options(crews, problem, index, shift, wanted):
    if not shift.faults:
        yield shift.ahead, False
    columns, soonest = crews.columns, crews.day.now + NOTICE
    open_ = [p for p in wanted if p in shift.ahead or columns.departs[p] >= soonest]
    routes = [()]
    for route in routes:  # it grows as it goes
        duty = replace(shift.duty, legs=legs_for(crews, problem, index, route))
        if not route or not Shift(crews, duty).faults:
            yield route, True
        free = columns.arrives[route[-1]] if route else shift.present.free
        routes += [(*route, p) for p in open_ if columns.departs[p] >= free]
