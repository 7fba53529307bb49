"""What the dispatcher can ask of a search."""

import msgspec
import pytest

from controlroom.partners import Desks
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.recovery import showing
from rescheduling.recovery.drafting import Ground, key_of
from rescheduling.recovery.judging import back_to_normal
from rescheduling.recovery.partners import Verdict
from rescheduling.recovery.patterns import ALL, Turn
from rescheduling.recovery.tactics import WAITING, Tactics
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.orders import Cancel
from rescheduling.traffic.wire import DayWarning
from tests.conflicts import conflicts
from tests.drawn import coast
from tests.recovery.planning import accept, demo, gists, plans, search_for
from tests.traffic.desk import Desk


def blocked(until="09:30", **more):
    desk = Desk(coast(laps=7))
    desk.simulate(8 * HOUR + 31 * MINUTE)
    desk.incident = desk.order("blockage", a="C", b="D", until=until, **more)
    return desk


@pytest.mark.parametrize("plan", [demo, coast])
def test_an_undisturbed_day_is_rehearsed_as_planned(plan):
    draft = Ground(Desk(plan(), "08:00").day).draft(Tactics())
    assert not draft.decisions


def test_trains_turn_short_and_the_timetable_is_regained():
    desk = blocked()
    waiting, best = desk.day, plans(desk, 30)[0]
    assert gists(best, "turn_back")
    accept(desk, best)
    assert (desk.day.times == best.day.times).all()
    assert back_to_normal(desk.day) < back_to_normal(waiting)
    assert not desk.warnings("no_formation")
    assert not conflicts(day_file(desk.day))


def test_the_plans_differ_and_the_best_comes_first():
    found = plans(blocked(), 60)
    runs = {each.day.working.runs.tobytes() for each in found}
    assert len(runs) == len(found) > 1
    assert [each.score for each in found] == sorted(each.score for each in found)


def test_each_plan_is_scored_for_an_earlier_and_a_later_reopening():
    search = search_for(blocked())
    (plan,) = search.run(0)
    waiting, figures = (
        showing.waiting(search.judge).figures,
        showing.shown(search.judge, plan).figures,
    )
    assert waiting.if_earlier < waiting.passenger_minutes < waiting.if_later
    assert figures.if_earlier <= figures.passenger_minutes < figures.if_later
    assert figures.passenger_minutes < waiting.passenger_minutes
    assert waiting.orders == 0


def test_the_aim_can_be_fewest_complaints():
    desk = blocked()
    search = search_for(desk, "complaints")
    assert search.judge.complaints(search.run(20)[0].day) < search.judge.complaints(desk.day)


def test_a_forbidden_order_is_not_given_and_a_pinned_one_is():
    desk = blocked()
    forbidden = key_of(gists(plans(desk)[0], "turn_back")[0])
    pinned = [Cancel(desk.call("41", "A")), Cancel(desk.call("42", "E"))]
    for plan in plans(desk, 20, pinned=pinned, forbidden={forbidden}):
        assert forbidden not in [key_of(each) for m in plan.draft.measures for each in m.gist]
        assert not plan.day.moving[2 * desk.call("41", "A") + 1]


def test_no_order_comes_too_late_to_be_read():
    desk = blocked()

    def notice(lead):
        turns = gists(plans(desk, lead=lead)[0], "turn_back")
        calls = (call for each in turns for call in (each.call, each.other_end))
        return min(desk.day.time_of(2 * call + 1) for call in calls) - desk.day.now

    assert notice(0) < 12 * MINUTE <= notice(12 * MINUTE)


def test_the_next_minutes_of_a_plan_stand_alone():
    desk = blocked()
    search = search_for(desk)
    (plan,) = search.run(0)
    steps = [step for step in showing.list_steps(plan) if step.gist]
    orders = [
        (s.time, o) for s, m in zip(steps, plan.draft.measures, strict=True) for o in m.orders
    ]
    part = search.first_part([], orders, desk.day.now + 15 * MINUTE)
    assert 0 < len(part.draft.orders) < len(plan.draft.orders)
    accept(desk, part)
    assert not desk.warnings("no_formation")
    assert not conflicts(day_file(desk.day))


def test_a_later_end_keeps_the_orders_that_were_given():
    desk = blocked("09:10")
    accept(desk, plans(desk)[0])
    desk.simulate(desk.day.now + 20 * MINUTE)
    desk.order("revise_end", incident=desk.incident, until="09:50")
    search = search_for(desk)
    best = search.run(30)[0]
    assert not best.draft.ground.withdrawals
    assert search.judge.score(best.day, 0) < search.judge.score(desk.day, 0)
    accept(desk, best)
    assert not conflicts(day_file(desk.day))


def test_an_earlier_end_puts_trains_back():
    desk = blocked("11:00")
    accept(desk, plans(desk)[0])
    desk.simulate(desk.day.now + 20 * MINUTE)
    desk.order("revise_end", incident=desk.incident, until="09:00")
    running = desk.day.working.runs.sum()
    accept(desk, plans(desk, 30)[0])
    assert desk.day.working.runs.sum() > running
    assert not conflicts(day_file(desk.day))


def test_the_holds_of_a_provisional_timetable_are_taken_back():
    desk = blocked()
    desk.order("depart_no_earlier", "9", "A", time="09:35")
    accept(desk, plans(desk)[0])
    assert desk.leaves("9", "A") < "09:00"


@pytest.mark.parametrize("kind", ["late_train", "failed_train"])
def test_long_delays_and_failed_trains_are_planned_for(kind):
    desk = Desk(coast(laps=7), "08:31")
    desk.order(kind, "7", "C", until="09:20")
    search = search_for(desk)
    best = search.run(20)[0]
    assert search.judge.score(best.day, 0) < 0.8 * search.judge.score(desk.day, 0)
    accept(desk, best)
    assert not conflicts(day_file(desk.day))


def test_trains_work_both_ways_over_a_line_that_is_open():
    found = plans(blocked(line="down"), 20)
    assert gists(found[0], "single_line")


def test_a_stopped_search_keeps_its_first_plan():
    search = search_for(blocked())
    assert len(search.run(HOUR, lambda plans: False)) == 1


class Obstinate(Desks):
    """No crew will ever take one train out of its first station."""

    call = None

    def crews(self, day, seconds, until):
        if not day.moving[2 * self.call + 1]:
            return Verdict()
        words = day.working.place(self.call)
        warning = DayWarning("none", "crew_no_crew", "urgent", words, words, 0, self.call)
        return Verdict(remaining=[warning], remedies=[Cancel(self.call)], workable=False)


def test_what_no_crew_can_work_is_shown_and_then_the_timetable_gives_way():
    desk = blocked()
    partners = Obstinate.derived(desk.day)
    partners.call = desk.call("41", "A")
    search, seen = search_for(desk, partners=partners), []
    best = search.run(20, lambda plans: seen.extend(plans) or True)[0]
    assert "none" in [each.id for each in seen[0].remaining]
    assert not best.day.moving[2 * partners.call + 1]
    assert best.crewed
    assert msgspec.json.encode(showing.shown(search.judge, best))


def test_a_pair_that_earlier_turnbacks_make_impossible_is_left_out():
    desk = Desk(demo(), "07:45:21")
    desk.order("blockage", a="Hibarino", b="Midori", until="08:26")
    draft = Ground(desk.day, 3 * MINUTE).draft(Tactics((Turn(ALL),)))
    assert sum(each.gist[0].kind == "turn_back" for each in draft.measures) > 5


def test_trains_that_a_new_sequence_keeps_apart_are_no_track_conflict():
    desk = Desk(demo(), "07:45:21")
    desk.order("blockage", a="Hibarino", b="Midori", until="08:26")
    draft = Ground(desk.day).draft(WAITING)
    assert len(draft.sequence.tracks) > 10
    desk.decide(msgspec.to_builtins(draft.sequence))
    assert desk.warnings("track_conflict") == []
