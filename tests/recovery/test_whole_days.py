"""Seeded blockages on the built-in railway, judged by the product's checks and by the referee."""

import random
from functools import cache

import pytest

from controlroom.partners import Desks
from crew.day_file import can_be_worked, duties
from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.demand import estimate
from rescheduling.passengers.settings import Settings
from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.railway.timetable import read_plan
from rescheduling.recovery.drafting import Ground
from rescheduling.recovery.judging import back_to_normal
from rescheduling.recovery.patterns import ALL, Turn
from rescheduling.recovery.tactics import Tactics
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.warnings import list_warnings
from tests.conflicts import conflicts
from tests.recovery.planning import accept, demo, plans
from tests.traffic.desk import Desk

SEEDS = range(6)


@cache
def case(seed):
    """Every third is on single track."""
    chance = random.Random(seed)
    sections = [each for each in demo().sections if (len(each.lines) == 1) == (seed % 3 == 0)]
    section, start = chance.choice(sections), MINUTE * chance.randrange(7 * 60, 19 * 60)
    desk = Desk(demo(), start)
    desk.order("blockage", a=section.a, b=section.b, until=start + MINUTE * chance.choice((30, 60)))
    return desk.day, plans(desk, 4)


def with_duties(day):
    return day_file(day) | {"duties": duties(Desks.derived(day).crews_under(day))}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_plan_passes_the_products_own_checks(seed):
    waiting, found = case(seed)
    desks = Desks.derived(waiting)
    assert found
    for plan in found:
        assert not conflicts(day_file(plan.day))
        assert not {"deadlock", "no_formation"} & {each.kind for each in list_warnings(plan.day)}
        assert can_be_worked(desks.crews_under(plan.day))
        assert {w.id for w in desks.formations(plan.day)} <= {w.id for w in plan.remaining}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_plan_passes_the_referee(seed, referee):
    waiting, found = case(seed)
    (incident,), planned = waiting.log.incidents.values(), with_duties(Desk(demo()).day)
    block = referee["Block"](frozenset((incident.a, incident.b)), incident.start, incident.until)
    for day in (with_duties(plan.day) for plan in found):
        assert not referee["judge"](planned, day, None, block.start, True)["faults"]
        assert not list(referee["timing"](planned, day, block))


def blocked(a="midori", b="kusunoki"):
    desk = Desk(demo())
    desk.simulate(8 * HOUR)
    desk.order("blockage", a=a, b=b, until="08:40")
    return desk


def test_an_accepted_plan_is_run_to_the_end_of_the_day_with_less_loss_than_waiting():
    waiting, recovering = blocked(), blocked()
    appraisal = Appraisal(waiting.day, estimate(waiting.log.baseline, Settings()), Settings())
    accept(recovering, plans(recovering, 20)[0])
    for desk in (waiting, recovering):
        for until in (*range(9 * HOUR, 14 * HOUR, HOUR), DAY + 6 * HOUR):
            assert not desk.simulate(until).refused
            assert not desk.day.solution.deadlocks
        assert not desk.day.pending.any()
    assert not conflicts(day_file(recovering.day))
    assert appraisal.minutes_lost(recovering.day) < 0.7 * appraisal.minutes_lost(waiting.day)


def test_formations_are_brought_home():
    day = blocked().day
    desks, ground, tactics = Desks.derived(day), Ground(day), Tactics((Turn(ALL),))
    draft = ground.draft(tactics)
    wishes = desks.workings(draft.day, draft.script.links, day.now)
    home = ground.draft(tactics, draft.script._replace(links=draft.script.links | wishes))

    def astray(day: Forecast):
        return sum(each.kind == "stock_tomorrow" for each in desks.formations(day))

    assert astray(home.day) <= 0.7 * astray(draft.day)
    assert home.day.delay.sum() <= 1.05 * draft.day.delay.sum()


def test_coupled_trains_turn_short_of_the_station_at_which_they_split():
    draft = Ground(blocked("kawabata", "shirasagi").day).draft(Tactics((Turn(ALL),)))
    turned = [each for each in draft.orders if each.kind == "turn_back"]
    assert any(len(draft.day.formations(each.arrival)) == 2 for each in turned)
    assert not conflicts(day_file(draft.day))


def test_nobody_rides_on_in_a_train_that_has_left_with_another_formation():
    day = Ground(blocked().day).draft(Tactics((Turn(ALL),))).day
    pieces = Desks.derived(day).crews_under(day).pieces
    assert (day.pending[::2] & day.pending[1::2] & (day.times[1::2] < day.times[::2])).any()
    goes_on = pieces.through >= 0
    assert (pieces.departs[pieces.through[goes_on]] >= pieces.arrives[goes_on]).all()
    rides = Appraisal(day, estimate(day.working.baseline, Settings()), Settings()).present.service
    goes_on = rides.onward >= 0
    assert (rides.departs[rides.onward[goes_on]] >= rides.arrives[goes_on]).all()


def test_a_line_with_many_planned_overtakes_gets_back_to_them(shared):
    desk = Desk(read_plan(shared / "data/oudia/keihan.oud2"), "08:00")
    desk.order("blockage", a="香里園", b="光善寺", until="08:40")
    draft = Ground(desk.day).draft(Tactics((Turn(ALL),)))
    assert back_to_normal(draft.day) < back_to_normal(desk.day)
