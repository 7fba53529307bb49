"""The search and the exact model together, on as many threads as there are cores to spare."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

from rescheduling.sequencing.problem import Builder, Problem, Schedule
from rescheduling.sequencing.search import Search, seconds, steps

_FIRST_SHARE, _EXACT_SHARE = 0.1, 0.15  # of the time
_WORTH_EXACT = 1.5  # seconds


class Answer(NamedTuple):
    schedule: Schedule  # the best that was found, which may leave trains stranded
    bound: int | None  # no schedule costs less; None if there is none


def solve(
    problem: Problem, limit: float, start: Schedule | None = None, threads: int = 1
) -> Answer:
    """It takes `limit` seconds, or less once its schedule is proven the best."""
    warm_up()
    deadline, searches = (
        time.monotonic() + limit,
        [Search(problem, start, seed) for seed in range(threads)],
    )
    first, bound = searches[0], problem.least_cost
    if not first.possible:
        return Answer(first.best, None)
    proven = impossible = False

    def anneal(search: Search) -> None:
        nonlocal proven
        best = search.run(
            seconds(deadline - time.monotonic(), lambda: proven or impossible), lambda: bound
        )
        proven |= best.rank <= (0, bound)

    with ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(anneal, search) for search in searches[1:]]
        if limit >= _WORTH_EXACT and first.run(seconds(_FIRST_SHARE * limit)).rank > (0, bound):
            from rescheduling.sequencing.exact import solve_exactly  # OR-Tools is slow to import

            verdict = solve_exactly(
                problem, first.best, max(_EXACT_SHARE * limit, min(limit / 3, 1))
            )
            impossible, bound = verdict.bound is None, verdict.bound or bound
            if verdict.schedule:
                searches[0] = Search(problem, verdict.schedule)
        anneal(searches[0])
        for each in others:
            each.result()
    best = min((search.best for search in (first, *searches)), key=lambda each: each.rank)
    return Answer(best, None if impossible else bound)


@cache
def warm_up() -> None:
    """Load the compiled kernels."""
    builder = Builder()
    for _ in range(2):
        builder.operation([builder.operation([builder.train()], 1, [(0, 0)])], terms=[(0, 1, 0)])
    Search(builder.problem()).run(steps(1))
