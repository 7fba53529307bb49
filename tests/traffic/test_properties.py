"""What holds on any day. The seeds are fixed, so a failure can be repeated."""

import random
from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest

from controlroom.demo.railway import build_plan
from rescheduling.railway.service_time import HOUR
from rescheduling.traffic import snapshot
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from tests.conflicts import conflicts
from tests.drawn import DATE, coast
from tests.traffic.desk import Desk
from tests.traffic.mischief import mischief


def slow_forecast(plan, floors, blocks):
    """Push every time later until no rule is broken. Trains keep their planned sequence."""
    rules, trains = plan.rules, {train.id: train for train in plan.trains}
    planned = {}
    for train in plan.trains:
        for n, call in enumerate(train.calls):
            planned[train.id, n, "in"], planned[train.id, n, "out"] = call.arrival, call.departure
    waits, lines, tracks = [], defaultdict(list), defaultdict(list)

    def wait(first, then, rule):
        waits.append((first, then, min(rule, planned[then] - planned[first])))

    for formation in plan.formations:
        taken = None
        for leg in formation.legs:
            name, calls = leg.train, trains[leg.train].calls
            if taken:
                wait(taken, (name, 0, "out"), rules.turnback)
            for n, call in enumerate(calls):
                arrives, departs = taken or (name, n, "in"), (name, n, "out")
                if n == leg.last and leg.then == "stay":
                    taken = arrives
                    break
                taken = None
                wait(arrives, departs, rules.dwell)
                tracks[call.station, call.track].append((planned[arrives], arrives, departs))
                if n < leg.last:
                    reaches = name, n + 1, "in"
                    wait(departs, reaches, HOUR)
                    line = frozenset((call.station, calls[n + 1].station)), call.line
                    lines[line].append((planned[departs], departs, reaches, call.station))
    for uses in tracks.values():
        for (_, _, cleared), (_, taken, _) in pairwise(sorted(uses)):
            wait(cleared, taken, rules.track_reuse)
    for uses in lines.values():
        for one, other in pairwise(sorted(uses)):
            if one[3] == other[3]:
                wait(one[1], other[1], rules.headway)
                wait(one[2], other[2], rules.headway)
            else:
                wait(one[2], other[1], rules.meet)
        # Four minutes hold three trains at the headway, and a line has room for one more.
        for one, other in zip(sorted(uses), sorted(uses)[4:], strict=False):
            wait(one[2], other[1], 0)

    time, earlier = planned | floors, None
    while time != earlier:
        earlier = dict(time)
        for first, then, least in waits:
            time[then] = max(time[then], time[first] + least)
        for section, since, until in blocks:
            for (ends, _), uses in lines.items():
                for _, departs, _, _ in uses if ends == section else ():
                    # Only a time that nothing else will move may be put off to the end.
                    if since <= time[departs] < until and time == earlier:
                        time[departs] = until
    return time


@pytest.mark.parametrize("seed", range(20))
def test_the_forecast_equals_a_slow_obvious_one(seed):
    rng = random.Random(seed)
    plan = coast(back=20, single=rng.choice(["", "AB", "BC CD"]))
    desk, floors = Desk(plan), {}
    assert conflicts(day_file(desk.day)) == []
    for train in rng.sample(plan.trains, 4):
        n = rng.randrange(4)
        floors[train.id, n, "out"] = until = train.calls[n].departure + rng.randrange(1, 1500)
        desk.order("late_train", train.id, train.calls[n].station, until=until)
    section, since = rng.choice(plan.sections), 8 * HOUR + rng.randrange(HOUR)
    until = since + rng.randrange(300, 2400)
    desk.order("blockage", a=section.a, b=section.b, since=since, until=until)

    expected = slow_forecast(plan, floors, [({section.a, section.b}, since, until)])
    for run in day_file(desk.day)["runs"]:
        for n, (here, there) in enumerate(pairwise(run["calls"])):
            assert here["departure"] == expected[run["train"], n, "out"]
            assert there["arrival"] == expected[run["train"], n + 1, "in"]


def check_a_stream_of_decisions(plan, seed, steps):
    desk = Desk(plan)
    for before in mischief(desk, seed, steps):
        day = desk.day
        assert conflicts(day_file(day)) == []
        assert day.solution.deadlocks == []
        reported = before.log.seen.reported(np.arange(len(before.times))) & before.moving
        assert (day.times[: len(reported)][reported] == before.times[reported]).all()
    replayed = Forecast(DayLog(desk.log.baseline).after(desk.entries), desk.day.now)
    assert snapshot.picture(replayed).pack() == snapshot.picture(desk.day).pack()


@pytest.mark.parametrize("seed", [*range(25), 26, 43, 56, 76])
def test_accepted_orders_leave_a_day_with_no_conflict(seed):
    check_a_stream_of_decisions(coast(), seed, 25)


@pytest.mark.parametrize("seed", range(2))
def test_so_they_do_with_splits_joins_and_single_track(seed):
    check_a_stream_of_decisions(build_plan(DATE), seed, 15)


@pytest.mark.parametrize("seed", range(6))
def test_a_snapshot_and_its_changes_give_the_next_snapshot(seed):
    desk = Desk(coast())
    for before in mischief(desk, seed, 15):
        old, new = snapshot.picture(before), snapshot.picture(desk.day)
        columns = {name: dict(enumerate(values)) for name, values in old.listed().items()}
        for name, patch in snapshot.patches(old.columns, new.columns).items():
            columns[name].update(zip(patch.calls, patch.values, strict=True))
        assert {name: list(values.values()) for name, values in columns.items()} == new.listed()
        assert old.parts | new.parts_since(old) == new.parts


def test_the_checker_sees_each_kind_of_conflict():
    def spoiled(change):
        day = day_file(Desk(coast()).day)
        change(day, {run["number"]: run["calls"] for run in day["runs"]})
        return " ".join(conflicts(day))

    assert "backwards" in spoiled(lambda day, calls: calls["1"][1].update(arrival=0))
    assert "collide" in spoiled(lambda day, calls: calls["7"][1].update(line="up"))
    assert "both on" in spoiled(lambda day, calls: calls["5"][3].update(departure=32000))
    assert "jumps" in spoiled(lambda day, calls: calls["2"][0].update(track="2"))
    assert "overflow" in spoiled(lambda day, calls: day["stations"][0].update(stabling=1))
