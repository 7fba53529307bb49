"""On the built-in railway, which has splits, joins and two types, and on random timetables."""

from functools import cache

import pytest
from msgspec.structs import replace

from controlroom.bench.stock import muddled
from controlroom.demo.railway import build_plan
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.decide import decide
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.warnings import list_warnings
from rolling_stock import nights, roster
from rolling_stock.checks import Stock
from rolling_stock.derivation import derive_fleet
from rolling_stock.repairs import repair
from rolling_stock.returning.grid import grid
from rolling_stock.returning.problem import Problem
from rolling_stock.returning.search import quickest_return
from tests.conflicts import conflicts
from tests.drawn import DATE
from tests.railway.feeds import plan_of
from tests.railway.test_derived_plans_are_feasible import random_feed


def calm(plan, fleet=None, now=8 * 3600):
    if fleet:
        plan = replace(plan, formations=roster.formations_for(fleet, plan.formations))
    baseline = Baseline(plan)
    return Stock(Forecast(DayLog(baseline), now), fleet or derive_fleet(baseline))


@cache
def demo():
    return calm(build_plan(DATE))


def ids(stock):
    return {each.id for each in (*stock.warnings(), *list_warnings(stock.day))}


@cache
def repaired(seed):
    stock = muddled(demo(), seed, 6)
    proposal = repair(stock, swaps=seed % 2 == 1)
    decisions = [read_decision(stock.day, d) for step in proposal.steps for d in step.decisions]
    return stock, proposal, stock.under(decide(stock.day, decisions).after)


@pytest.mark.parametrize("seed", range(4))
def test_an_accepted_repair_clears_its_warnings_and_adds_none(seed):
    before, proposal, after = repaired(seed)
    cleared = {name for step in proposal.steps for name in step.clears}
    assert cleared
    assert ids(after) <= ids(before) - cleared
    assert {each.id for each in after.warnings()} == {each.warning for each in proposal.unsolved}
    assert conflicts(day_file(after.day)) == []


@pytest.mark.parametrize("seed", range(4))
def test_and_it_passes_the_referee(seed, referee):
    verdict = referee["judge"](day_file(demo().day), day_file(repaired(seed)[2].day), now=8 * 3600)
    assert verdict["faults"] == []


def follow_the_roster(plan, days, stock):
    for _ in range(days):
        assert stock.warnings() == []
        stock = calm(plan, nights.carried_over(stock))
    assert grid(stock).breaches == []
    return stock


@pytest.mark.parametrize("seed", range(12))
def test_a_derived_roster_raises_no_warning_on_any_day(seed, tmp_path):
    plan = plan_of(tmp_path, **random_feed(seed))
    follow_the_roster(plan, 10, calm(plan, now=0))


def test_the_built_in_roster_has_no_breach_and_books_periodic_inspections():
    month = grid(demo())
    assert month.breaches == []
    assert sum(unit.periodic_day < roster.MONTH for unit in month.units) > 5


@pytest.mark.parametrize("seed", [1, 2])
def test_a_return_passes_the_six_checks_and_can_be_run_day_by_day(seed):
    stock = muddled(demo(), seed, 12)
    places = [each.night for each in stock.itineraries]
    found = quickest_return(Problem(nights.next_morning(stock), places), 20)
    assert found.optimal
    assert 0 < found.days <= (found.least_freedom_days or found.days)
    assert grid(stock).breaches != [] == grid(stock, found.cells).breaches
    accepted = Stock(stock.day, replace(stock.morning, ahead=tuple(map(tuple, found.cells))))
    plan, first = demo().day.working.baseline.plan, nights.carried_over(accepted)
    assert conflicts(day_file(calm(plan, first).day)) == []
    assert not calm(plan, first).day.delay.any()
    last = follow_the_roster(plan, found.days, calm(plan, first))
    assert all(unit.cell == (unit.rostered, unit.rostered) for unit in last.fleet.units)
