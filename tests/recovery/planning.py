"""Searches that are counted in drafts, not in seconds, so that a slow machine tries as much."""

from functools import cache

from controlroom.demo.railway import build_plan
from controlroom.partners import Desks
from rescheduling.passengers.appraisal import Appraisal, weights_by_load
from rescheduling.passengers.demand import estimate
from rescheduling.passengers.settings import Settings
from rescheduling.recovery import showing
from rescheduling.recovery.judging import Judge
from rescheduling.recovery.search import Search, Wishes
from tests.drawn import DATE


@cache
def demo():
    return build_plan(DATE)


def search_for(desk, aim="loss", partners=None, **wishes):
    rates = estimate(desk.log.baseline, Settings())
    search = Search(
        Judge(Appraisal(desk.day, rates, Settings()), aim),
        partners or Desks.derived(desk.day),
        Wishes(**wishes),
        lambda day: weights_by_load(day, rates, Settings()),
    )
    search.clock = lambda: len(search.tried)
    return search


def plans(desk, drafts=0, **wishes):
    return search_for(desk, **wishes).run(drafts)


def accept(desk, plan):
    """As the recovery desk does it."""
    desk.decide(*(each for step in showing.list_steps(plan) for each in step.decisions))


def gists(plan, kind):
    return [each for m in plan.draft.measures for each in m.gist if each.kind == kind]
