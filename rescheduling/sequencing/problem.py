"""The problem that the search solves, whether it comes from the desk or from DISPLIB.

Each train takes one path through its own graph of *operations*. It holds an operation's resources
until it starts the next. Starting late has a cost. *Links* make an event of one train wait for an
event of another; an event is a *mark*, which every operation that stands for it carries.

Inside the search, a second has TICK parts. Every hand-over of a resource takes one, so that two
trains can never exchange places in an instant.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from rescheduling.traffic.arrays import NONE, Ints, ints
from rescheduling.traffic.compiled import inner_kernel, kernel

TICK = 1 << 20
FOREVER = 1 << 60
LATEST = 1 << 32  # seconds

Records = Any
"""A NumPy array of named fields, which kernels read as attributes."""


def records(size: int, **fields: type) -> Records:
    return np.zeros(size, np.dtype(list(fields.items()), align=True))


class Problem(NamedTuple):
    ops: Records
    uses: Records  # an operation's hold on one resource
    terms: Records  # of the cost
    successors: Ints
    links: Records  # twice over: grouped by the mark that waits, and by the one waited for
    marks: Records
    trains: Records
    first_use: Ints  # by resource: where its queue starts

    @property
    def least_cost(self) -> int:
        """If each train had the railway to itself."""
        return int(self.ops["floor"][self.trains["first"]].sum())


class Schedule(NamedTuple):
    """By operation. A train that has no path yet stops short of its last one."""

    cost: int
    stranded: int  # how many trains do; the schedule is feasible if none
    time: np.ndarray  # in ticks
    next: Ints  # NONE at a path's end, and OFF for an operation that is not on it

    @property
    def rank(self) -> tuple[int, int]:
        return self.stranded, self.cost


OFF = -2


class Builder:
    """Operations are added train by train, each after all that lead to it. Times are seconds."""

    def __init__(self) -> None:
        self._ops: list[tuple[int, ...]] = []
        self._uses: list[tuple[int, int, int]] = []
        self._terms: list[tuple[int, int, int]] = []
        self._arcs: list[tuple[int, int]] = []
        self._links: list[tuple[int, int, int]] = []
        self._firsts: list[int] = []

    def train(self) -> int:
        """Starts one, and returns the operation in which it waits outside."""
        self._firsts.append(len(self._ops))
        return self.operation(())

    def operation(
        self,
        after: Iterable[int],
        lasts: int = 0,
        uses: Iterable[tuple[int, int]] = (),
        earliest: int = 0,
        latest: int = LATEST,
        terms: Iterable[tuple[int, int, int]] = (),
        mark: int = NONE,
    ) -> int:
        """`uses` are resources with release times; `terms` are thresholds, rates and increments."""
        op, first_use, first_term = len(self._ops), len(self._uses), len(self._terms)
        for each in after:
            self._arcs.append((each, op))
        for resource, release in uses:
            self._uses.append((op, resource, release))
        self._terms += terms
        spans = first_use, len(self._uses), first_term, len(self._terms)
        self._ops.append((earliest, latest, lasts, len(self._firsts) - 1, mark, *spans))
        return op

    def link(self, first: int, second: int, seconds: int) -> None:
        self._links.append((first, second, seconds))

    def problem(self) -> Problem:
        wide, narrow = np.int64, np.int32
        given = ["earliest", "latest", "lasts", "train", "mark", "use0", "use1", "term0", "term1"]
        ops = _table(
            self._ops,
            dict.fromkeys(given[:3], wide) | dict.fromkeys(given[3:], narrow),
            **dict.fromkeys(("next0", "next1"), narrow),
            **dict.fromkeys(("soonest", "floor", "tail"), wide),
            **dict.fromkeys(("rate", "due"), np.float64),
        )
        ops["earliest"] *= TICK
        ops["lasts"] *= TICK
        ops["latest"] = (ops["latest"] + 1) * TICK - 1
        uses = _table(self._uses, {"op": narrow, "resource": narrow, "release": wide}, train=narrow)
        uses["release"], uses["train"] = uses["release"] * TICK + 1, ops["train"][uses["op"]]
        arcs = np.array(sorted(self._arcs), narrow).reshape(-1, 2)
        ops["next0"], ops["next1"] = _spans(arcs[:, 0], len(ops))
        marks = records(
            max([int(ops["mark"].max(initial=NONE)), *(max(a, b) for a, b, _ in self._links)]) + 1,
            **dict.fromkeys(("in0", "in1", "out0", "out1"), narrow),
        )
        ways = sorted((b, a, gap) for a, b, gap in self._links), sorted(self._links)
        links = _table([*ways[0], *ways[1]], {"own": narrow, "other": narrow, "gap": wide})
        links["gap"] = links["gap"] * TICK + 1
        marks["in0"], marks["in1"] = _spans(links["own"][: len(ways[0])], len(marks))
        marks["out0"], marks["out1"] = np.add(
            _spans(links["own"][len(ways[0]) :], len(marks)), len(ways[0])
        )
        trains = _table(
            list(zip(self._firsts, [*self._firsts[1:], len(ops)], strict=False)),
            {"first": narrow, "end": narrow},
        )
        terms = _table(self._terms, dict.fromkeys(("threshold", "rate", "increment"), wide))
        first_use = ints(np.cumsum([0, *np.bincount(uses["resource"])]))
        problem = Problem(ops, uses, terms, arcs[:, 1].copy(), links, marks, trains, first_use)
        _look_ahead(problem)
        return problem


def _table(rows: Sequence[tuple[int, ...]], given: dict[str, type], **more: type) -> Records:
    table = records(len(rows), **given, **more)
    for name, column in zip(given, np.array(rows, np.int64).reshape(-1, len(given)).T, strict=True):
        table[name] = column
    return table


def _spans(keys: Ints, size: int) -> tuple[np.ndarray, np.ndarray]:
    edges = np.searchsorted(keys, np.arange(size + 1))
    return edges[:-1], edges[1:]


@inner_kernel
def cost_of(problem: Problem, op: int, time: int) -> int:
    cost, second = 0, time // TICK
    for index in range(problem.ops[op].term0, problem.ops[op].term1):
        term = problem.terms[index]
        if second >= term.threshold:
            cost += term.rate * (second - term.threshold) + term.increment
    return cost


@kernel
def _look_ahead(problem: Problem) -> None:
    """Bounds on what follows each operation: its `tail` of time, a `floor` on its cost, and a cost
    that grows at `rate` once it starts after `due`."""
    ops, successors = problem.ops, problem.successors
    for op in range(len(ops)):
        ops[op].soonest = 0 if op == problem.trains[ops[op].train].first else FOREVER
    for op in range(len(ops)):
        here = ops[op]
        here.soonest = max(here.soonest, here.earliest)
        for index in range(here.next0, here.next1):
            onward = ops[successors[index]]
            onward.soonest = min(onward.soonest, here.soonest + here.lasts)
    for op in range(len(ops) - 1, -1, -1):
        here = ops[op]
        for index in range(here.next0, here.next1):
            onward = ops[successors[index]]
            floor = onward.floor + cost_of(problem, successors[index] + 0, onward.soonest)
            rate, moment = onward.rate, onward.rate * onward.due
            for term in range(onward.term0, onward.term1):
                rate += problem.terms[term].rate
                moment += problem.terms[term].rate * problem.terms[term].threshold
            due, first = (moment / rate if rate else 0.0) - here.lasts // TICK, index == here.next0
            here.floor = floor if first else min(here.floor, floor)
            here.tail = (
                here.lasts + onward.tail if first else min(here.tail, here.lasts + onward.tail)
            )
            here.rate, here.due = (
                (rate, due) if first else (min(here.rate, rate), max(here.due, due))
            )
