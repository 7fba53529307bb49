"""DISPLIB, the public library of train dispatching problems: its reader, writer and checker."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Annotated, Literal

import msgspec
import numpy as np
from msgspec import Meta, Struct

from rescheduling.railway.errors import BadInput
from rescheduling.railway.tables import detect_encoding
from rescheduling.sequencing.problem import LATEST, OFF, TICK, Builder, Problem, Schedule

_Time = Annotated[int, Meta(ge=0, lt=2**31)]
_Index = Annotated[int, Meta(ge=0)]


class Use(Struct, forbid_unknown_fields=True):
    resource: str
    release_time: _Time = 0


class Operation(Struct, forbid_unknown_fields=True):
    successors: list[_Index]
    min_duration: _Time = 0
    start_lb: _Time = 0
    start_ub: _Index | None = None
    resources: list[Use] = []


class Term(Struct, forbid_unknown_fields=True):
    type: Literal["op_delay"]
    train: _Index
    operation: _Index
    threshold: Annotated[int, Meta(gt=-(2**31), lt=2**31)] = 0
    coeff: Annotated[int, Meta(ge=0, le=10**6)] = 0
    increment: Annotated[int, Meta(ge=0, le=10**12)] = 0


class Instance(Struct, forbid_unknown_fields=True):
    trains: list[list[Operation]]
    objective: list[Term]


class Event(Struct):
    time: int
    train: int
    operation: int


class Solution(Struct):
    objective_value: int
    events: list[Event]


def read_instance(name: str, data: bytes) -> Instance:
    try:
        instance = msgspec.json.decode(data.decode(detect_encoding(data), "replace"), type=Instance)
    except (msgspec.DecodeError, RecursionError) as error:
        raise BadInput(f"{name} is not a DISPLIB problem: {error}") from None
    if fault := next(_faults(instance), None):
        raise BadInput(f"{name}: {fault}")
    return instance


def _faults(instance: Instance) -> Iterator[str]:
    for train, ops in enumerate(instance.trains):
        reached = {onward for op in ops for onward in op.successors}
        if not ops:
            yield f"train {train} has no operations; give it one, or remove it"
        for index, op in enumerate(ops):
            where = f"train {train}, operation {index}"
            if any(not index < onward < len(ops) for onward in op.successors):
                yield f"{where} has a successor that is not a later operation of its train"
            if index and index not in reached:
                yield f"{where} is no operation's successor, as only the first may be"
            if not op.successors and index < len(ops) - 1:
                yield f"{where} has no successor, as only the last may"
    for index, term in enumerate(instance.objective):
        if term.train >= len(instance.trains) or term.operation >= len(instance.trains[term.train]):
            yield f"objective term {index} names an operation that is not there"


def to_problem(instance: Instance) -> Problem:
    builder, terms, resources = Builder(), defaultdict(list), dict[str, int]()
    for term in instance.objective:
        terms[term.train, term.operation].append((term.threshold, term.coeff, term.increment))
    for train, ops in enumerate(instance.trains):
        before = defaultdict(set, {0: {builder.train()}})
        for index, op in enumerate(ops):
            uses: dict[int, int] = {}
            for use in op.resources:
                resource = resources.setdefault(use.resource, len(resources))
                uses[resource] = max(use.release_time, uses.get(resource, 0))
            latest = LATEST if op.start_ub is None else min(op.start_ub, LATEST)
            added = builder.operation(
                before[index],
                op.min_duration,
                uses.items(),
                op.start_lb,
                latest,
                terms[train, index],
            )
            for onward in op.successors:
                before[onward].add(added)
    return builder.problem()


def to_solution(problem: Problem, schedule: Schedule) -> Solution:
    train, first = problem.ops["train"], problem.trains["first"]
    taken = np.setdiff1d(np.flatnonzero(schedule.next != OFF), first)
    taken = taken[np.argsort(schedule.time[taken], kind="stable")]
    columns = schedule.time[taken] // TICK, train[taken], taken - first[train[taken]] - 1
    return Solution(schedule.cost, [Event(*row) for row in np.column_stack(columns).tolist()])


def check(instance: Instance, solution: Solution) -> str | None:
    """The first rule that a solution breaks. It uses nothing of the search."""
    last: dict[int, Event] = {}
    holder: dict[str, int] = {}
    released: dict[str, dict[int, int]] = defaultdict(dict)
    clock = 0
    for event in solution.events:
        ops, before = instance.trains[event.train], last.get(event.train)
        op, where = ops[event.operation], f"train {event.train}, operation {event.operation}"
        if event.time < max(clock, op.start_lb) or (
            op.start_ub is not None and event.time > op.start_ub
        ):
            return f"{where} starts outside its bounds, or out of order"
        if event.operation not in (ops[before.operation].successors if before else [0]):
            return f"{where} does not follow from the one before"
        if before and event.time < before.time + ops[before.operation].min_duration:
            return f"{where} starts too soon"
        for use in ops[before.operation].resources if before else ():
            holder.pop(use.resource, None)
            own = released[use.resource]
            own[event.train] = max(own.get(event.train, 0), event.time + use.release_time)
        for use in op.resources:
            others = (
                time for train, time in released[use.resource].items() if train != event.train
            )
            if (
                holder.setdefault(use.resource, event.train) != event.train
                or max(others, default=0) > event.time
            ):
                return f"{where} takes {use.resource} before it is free"
        last[event.train], clock = event, event.time
    for train, ops in enumerate(instance.trains):
        if train not in last or last[train].operation != len(ops) - 1:
            return f"train {train} does not reach its end"
    times = {(event.train, event.operation): event.time for event in solution.events}
    late = ((term, times.get((term.train, term.operation))) for term in instance.objective)
    cost = sum(
        t.coeff * (at - t.threshold) + t.increment
        for t, at in late
        if at is not None and at >= t.threshold
    )
    return None if cost == solution.objective_value else f"the cost is {cost}"
