"""The search and the exact model, on DISPLIB instances that are small enough for brute force."""

import json
import math
import random
import subprocess
import sys

import pytest

from rescheduling.railway.errors import BadInput
from rescheduling.sequencing import displib
from rescheduling.sequencing.exact import solve_exactly
from rescheduling.sequencing.search import Search, steps


def read(raw):
    return displib.read_instance("x.json", json.dumps(raw).encode())


def tiny(seed):
    """Three trains on a single line with a loop in the middle. Some start on the line."""
    chance, trains, objective = random.Random(seed), [], []
    for train in range(3):
        way = ["west", "loop", "east"][:: chance.choice((1, -1))]

        def op(resource, successors):
            use = {"resource": resource, "release_time": chance.choice((0, 0, 3))}
            times = {"min_duration": chance.choice((0, 4, 9)), "start_lb": chance.randint(0, 10)}
            return times | {"resources": [use], "successors": successors}

        ops = [
            op(way[0], [1, 2]),
            op("main", [3]),
            op("siding", [3]),
            op(way[2], [4]),
            {"successors": []},
        ]
        if train == 0 and seed % 2:
            ops[0] |= {"start_lb": 0, "start_ub": 0}
        trains.append(ops)
        term = {"type": "op_delay", "train": train}
        objective.append(
            term
            | {"operation": 4, "threshold": chance.randint(5, 25), "coeff": chance.randint(1, 3)}
        )
        objective.append(term | {"operation": 2, "increment": chance.choice((0, 4))})
    return read({"trains": trains, "objective": objective})


def brute_force(instance):
    """Every order of events, each as early as it can be."""

    def best(at, free, clock):
        moves = []
        for train, ops in enumerate(instance.trains):
            index, since = at[train]
            held = {
                u.resource
                for t, (i, _) in enumerate(at)
                if t != train and i >= 0
                for u in instance.trains[t][i].resources
            }
            for onward in ops[index].successors if index >= 0 else [0]:
                op, names = ops[onward], {use.resource for use in ops[onward].resources}
                waits = [
                    time for (name, user), time in free.items() if name in names and user != train
                ]
                time = max(
                    clock, op.start_lb, since + ops[index].min_duration * (index >= 0), *waits
                )
                if not names & held and (op.start_ub is None or time <= op.start_ub):
                    left = {
                        (u.resource, train): time + u.release_time
                        for u in ops[index].resources
                        if index >= 0
                    }
                    terms = (
                        t for t in instance.objective if (t.train, t.operation) == (train, onward)
                    )
                    cost = sum(
                        t.coeff * (time - t.threshold) + t.increment
                        for t in terms
                        if time >= t.threshold
                    )
                    moves.append(
                        (cost, (*at[:train], (onward, time), *at[train + 1 :]), free | left, time)
                    )
        if all(index == len(ops) - 1 for (index, _), ops in zip(at, instance.trains, strict=True)):
            return 0
        return min((cost + known(*rest) for cost, *rest in moves), default=math.inf)

    def known(at, free, clock):
        key = at, frozenset((k, t) for k, t in free.items() if t > clock), clock
        if key not in seen:
            seen[key] = best(at, free, clock)
        return seen[key]

    seen = {}
    return known(((-1, 0),) * len(instance.trains), {}, 0)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_and_the_exact_model_both_equal_brute_force(seed):
    instance = tiny(seed)
    problem, least = displib.to_problem(instance), brute_force(instance)
    first, best = Search(problem).best, Search(problem, seed=seed).run(steps(5000))
    assert best.rank == (0, least)
    assert displib.check(instance, displib.to_solution(problem, best)) is None
    verdict = solve_exactly(problem, first, 30)
    assert verdict.bound == least
    assert Search(problem, verdict.schedule or first).best.rank == (0, least)


def test_it_starts_from_a_given_schedule():
    problem = displib.to_problem(tiny(4))
    best = Search(problem).run(steps(5000))
    assert Search(problem, best).best.rank == best.rank < Search(problem).best.rank


def facing(**more):
    def train(a, b):
        return [
            {"start_ub": 0, "min_duration": 5, "resources": [{"resource": a}], "successors": [1]},
            {"resources": [{"resource": b}], "successors": [2]},
            {"successors": []},
        ]

    return {"trains": [train("a", "b"), train("b", "a")], "objective": []} | more


def test_the_checker_refuses_two_trains_that_exchange_places():
    events = [displib.Event(5 * bool(op), train, op) for op in range(3) for train in range(2)]
    assert "takes b before it is free" in displib.check(read(facing()), displib.Solution(0, events))


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        ([], "is not a DISPLIB problem"),
        (facing(extra=1), "unknown field `extra`"),
        (facing(trains=[[]]), "train 0 has no operations"),
        (facing(trains=[[{"successors": [0]}]]), "not a later operation"),
        (facing(trains=[[{"successors": []}, {"successors": []}]]), "has no successor"),
        (facing(objective=[{"type": "op_delay", "train": 2, "operation": 0}]), "term 0 names"),
    ],
)
def test_a_malformed_instance_is_named_with_its_fault(raw, message):
    with pytest.raises(BadInput, match=message):
        read(raw)


def command(tmp_path, raw):
    (tmp_path / "in.json").write_text(json.dumps(raw))
    words = ["displib", "in.json", "--seconds", "30", "--output", "out.json"]
    return subprocess.run(
        [sys.executable, "-m", "controlroom", *words], cwd=tmp_path, capture_output=True, text=True
    )


def test_the_command_says_when_an_instance_is_infeasible_and_writes_nothing(tmp_path):
    ran = command(tmp_path, facing())
    assert (ran.returncode, "is infeasible" in ran.stderr) == (2, True)
    assert not (tmp_path / "out.json").exists()


def test_the_command_writes_a_solution(tmp_path):
    assert "optimal" in command(tmp_path, facing(trains=facing()["trains"][:1])).stdout
    assert len(json.loads((tmp_path / "out.json").read_text())["events"]) == 3


@pytest.mark.parametrize(("name", "best"), [("smi_headway_0", 1483), ("nor1_critical_1", 2416)])
def test_it_finds_the_best_known_value_of_real_instances(shared, name, best):
    instance = displib.read_instance(name, (shared / f"data/displib/{name}.json").read_bytes())
    problem = displib.to_problem(instance)
    solution = displib.to_solution(problem, Search(problem).run(steps(10_000)))
    assert (solution.objective_value, displib.check(instance, solution)) == (best, None)
