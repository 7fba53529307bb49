"""The built-in railway, on an ordinary day and under incidents."""

from functools import cache

import msgspec
import pytest

from controlroom.demo.railway import build_plan
from controlroom.simulation.scenarios import scenarios
from rescheduling.passengers.appraisal import Appraisal
from rescheduling.passengers.connections import CONNECTION_STEPS, choose_connections
from rescheduling.passengers.demand import HOURS, estimate
from rescheduling.passengers.flow import Travellers
from rescheduling.passengers.provisional import holds, spacings
from rescheduling.passengers.settings import Settings
from rescheduling.railway.service_time import HOUR
from rescheduling.sequencing.search import steps
from rescheduling.traffic.warnings import list_warnings
from tests.drawn import DATE, coast
from tests.traffic.desk import Desk


@cache
def demo():
    return build_plan(DATE)


def appraisal(desk):
    return Appraisal(desk.day, estimate(desk.log.baseline, Settings()), Settings())


def test_an_undisturbed_day_costs_about_nothing():
    desk = Desk(demo())
    desk.simulate(9 * HOUR)
    found = appraisal(desk)
    assert abs(found.minutes_lost()) < 0.01 * found.travellers.count


@pytest.mark.parametrize("plan", [demo, coast])
def test_the_plan_can_carry_the_estimate(plan):
    desk = Desk(plan())
    travellers = Travellers(estimate(desk.log.baseline, Settings()), Settings(), 0, HOURS * HOUR)
    flow = travellers.flow(travellers.service(desk.day))
    assert 0.6 < (flow.counts.aboard / flow.service.limit).max() < 0.901


def test_accepted_connections_leave_none_worth_holding():
    desk = Desk(demo(), "08:00")
    desk.order("blockage", a="midori", b="kusunoki", until="08:20")
    first = choose_connections(appraisal(desk), steps(CONNECTION_STEPS))
    desk.decide(*msgspec.to_builtins(first.orders))
    second = choose_connections(appraisal(desk), steps(CONNECTION_STEPS))
    assert second.minutes_saved < 0.02 * first.minutes_saved


def test_the_provisional_timetable_raises_no_new_stand_between_stations():
    def standing(day):
        return {each.id for each in list_warnings(day) if each.kind == "between_stations"}

    desk = Desk(demo(), "08:00")
    log = desk.log
    for scenario in scenarios(desk.day):
        desk.log = log
        desk.wait_until("08:00")
        desk.decide(*scenario.decisions)
        held = holds(desk.day, 30)
        after = standing(desk.day.with_order(*held, *spacings(desk.day, held, 30)))
        assert after <= standing(desk.day)
        assert len(after) <= 1
