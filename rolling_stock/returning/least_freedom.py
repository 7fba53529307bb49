"""The least-freedom-first method: the workings that few formations can take are filled first."""

from functools import cache

import numpy as np

from rolling_stock.fleet import Fleet, Working
from rolling_stock.returning.problem import LONGEST, Problem

Assignment = list[list[int]]  # by period and unit

_FORESIGHT = 7  # days over which a unit's quickest way back is looked for


def least_freedom_first(problem: Problem) -> Assignment | None:
    """Period by period, until all are back on the roster. None if it comes to a dead end."""
    units, found, last = np.arange(len(problem.last)), Assignment(), problem.last.copy()
    needs = cache(problem.needs)
    freedom = [_freedom(working, problem.fleet) for working in problem.fleet.workings]
    for period in range(2 * LONGEST + 1):
        day, half = divmod(period, 2)
        open_ = needs(LONGEST)[period] <= last[:, None]
        if found:
            open_ &= problem.links[1 - half][units, found[-1]]
        rostered = units, problem.rostered[day]
        if not half and (open_ & (needs(day)[period] <= last[:, None]))[rostered].all():
            return found
        back = np.full(open_.shape, LONGEST + 1)  # how soon a unit could be back, from a working
        for days in reversed(range(day + 1, min(day + _FORESIGHT, LONGEST + 1))):
            back[needs(days)[period] <= last[:, None]] = days
        back[rostered] -= 1
        regret = back - np.where(open_, back, LONGEST + 1).min(axis=1, keepdims=True)
        # Those with the fewest choices are served first, and those on the roster are left on it.
        rank = np.argsort(
            regret * len(units) + (open_ & (regret == 0)).sum(axis=1)[:, None], axis=0
        )
        wishes = [[u for u in row if open_[u, w]] for w, row in enumerate(rank.T.tolist())]
        order = sorted(range(len(wishes)), key=lambda w: (freedom[w], len(wishes[w])))
        if (given := _fill(order, wishes, (regret == 0).T.tolist())) is None:
            break
        found.append(given)
        last = np.where(problem.inspects[half][given], day, last)
    return None


def _freedom(working: Working, fleet: Fleet) -> int:
    """Inspection workings, then those with a night away from a depot, then day workings."""
    if working.periodic or working.short:
        return 0
    return 2 if working.start in fleet.depots and working.end in fleet.depots else 1


def _fill(order: list[int], wishes: list[list[int]], best: list[list[bool]]) -> list[int] | None:
    """Each unit's working. One that finds no free unit takes one that another can do without.

    The first round uses only each unit's best workings, and the second any.
    """
    given: dict[int, int] = {}

    def place(working: int, tried: set[int], choosy: bool) -> bool:
        units = [unit for unit in wishes[working] if best[working][unit] or not choosy]
        for unit in sorted(units, key=given.__contains__):
            if unit not in tried:
                tried.add(unit)
                if unit not in given or place(given[unit], tried, choosy):
                    given[unit] = working
                    return True
        return False

    waiting = [working for working in order if not place(working, set(), True)]
    if all(place(working, set(), False) for working in waiting):
        return [given[unit] for unit in range(len(order))]
    return None
