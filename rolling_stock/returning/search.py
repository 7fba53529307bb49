"""The quickest return: the least-freedom-first method, then CP-SAT for each shorter length."""

import time
from collections.abc import Callable

from rescheduling.traffic.refusal import Refusal
from rolling_stock.returning.least_freedom import Assignment, least_freedom_first
from rolling_stock.returning.problem import LONGEST, Problem
from rolling_stock.wire import Return

RETURN_SECONDS = 3
SECOND_TRY_SECONDS = 30


def quickest_return(
    problem: Problem,
    seconds: float,
    found: Callable[[Return], object] = lambda _: None,
    second_try: float = 0,
) -> Return:
    """`found` hears of the first answer, which is at hand long before the best.

    If the time runs out with no answer at all, as on a busy machine, it takes `second_try` more.
    """
    from rolling_stock.returning.exact import solve  # OR-Tools takes a second to load

    deadline = time.monotonic() + seconds
    lengths = ((days, problem.choices(days)) for days in range(LONGEST + 1))
    least = next((days for days, choices in lengths if choices), LONGEST + 1)
    best = least_freedom_first(problem)
    first = None if best is None else _result(problem, best, False, None).days
    if best is not None:
        found(_result(problem, best, first == least, first))
    proven = True
    for days in range(least, (LONGEST if first is None else first) + 1):
        left, choices = deadline - time.monotonic(), problem.choices(days)
        if not days or left <= 0 or choices is None:
            proven &= days == first or choices is None
            continue
        last = days == first
        answer = solve(
            problem,
            choices,
            left if last else left / 2,
            best[: 2 * days] if best and last else None,
        )
        if answer.assignment is not None:
            best = answer.assignment
            break
        proven &= answer.certain or last
    if best is None and not proven and second_try:
        return quickest_return(problem, second_try, found)
    if best is None:
        raise Refusal(
            "No way back within {n} days exists with these pins. Free some cells."
            if proven
            else "No way back within {n} days was found in the time. Free some cells.",
            "この固定条件では{n}日以内に戻す案が見つかりません。固定を減らしてください。",
            n=LONGEST,
        )
    return _result(problem, best, proven, first)


def _result(problem: Problem, found: Assignment, optimal: bool, first: int | None) -> Return:
    cells = [list(zip(a, b, strict=True)) for a, b in zip(found[::2], found[1::2], strict=True)]
    changes = [
        sum(cell != (working, working) for cell, working in zip(row, rostered, strict=True))
        for row, rostered in zip(cells, problem.rostered.tolist(), strict=False)
    ]
    while changes and not changes[-1]:
        changes.pop()
    return Return(cells[: len(changes)], len(changes), sum(changes), optimal, first, problem.notes)
