"""The survey's questions, and whole days resequenced."""

import datetime
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from controlroom.bench.sequencing import delayed
from controlroom.demo.railway import build_plan
from rescheduling.railway.plan import Crossing, Move
from rescheduling.railway.service_time import clock
from rescheduling.sequencing.actions import find_questions
from rescheduling.sequencing.costs import weighted_delay, weights_by_class
from rescheduling.sequencing.questions import advise
from rescheduling.sequencing.resequence import first_come, resequence
from rescheduling.sequencing.search import steps
from rescheduling.traffic import jobs
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.log import DayLog
from tests.conflicts import conflicts
from tests.control import Control
from tests.drawn import railway
from tests.traffic.desk import Desk, at

# The local is meant to be passed at C.
FIGURE_ONE = railway(
    {
        "local": "A 08:00, B 08:05/08:06, C 08:11/08:17#3, D 08:22",
        "express": "A 08:08, B (08:11), C (08:14), D 08:17",
    },
    tracks={"B": 3, "C": 3},
)


def questions(desk, weights=None):
    weights = weights_by_class(desk.day) if weights is None else weights
    return advise(desk.day, weights, 10).questions


def late_local():
    desk = Desk(FIGURE_ONE, "08:04")
    desk.order("late_train", "local", "B", until="08:16")
    return desk


def test_figure_one_a_late_local_is_passed_a_station_sooner():
    desk = late_local()
    assert desk.arrives("express", "D") > "08:24"
    (question,) = questions(desk)
    assert question.words.en == "Let express pass local at B?"
    desk.decide(*question.yes)
    assert desk.arrives("express", "D") == "08:17"
    assert question.saves >= 7 * 60
    assert clock(question.decide_by) in ("08:04", "08:10")
    assert questions(desk) == []


def test_a_no_is_remembered_until_it_is_withdrawn():
    desk = late_local()
    entry = desk.decide(*questions(desk)[0].no)
    assert questions(desk) == []
    desk.withdraw(entry)
    assert len(questions(desk)) == 1


def test_a_small_gain_raises_no_question():
    desk = Desk(FIGURE_ONE, "08:04")
    desk.order("late_train", "local", "B", until="08:08")
    assert desk.arrives("express", "D") > "08:17"
    assert questions(desk) == []


@pytest.mark.parametrize(("until", "asked"), [("08:11", 0), ("08:14", 1)])
def test_a_change_of_track_alone_must_save_minutes_however_full_the_train(until, asked):
    trains = {"1": "A 08:00, B 08:05/08:06, D 08:11", "3": "E 08:05, B 08:10/08:11, C 08:16"}
    desk = Desk(railway(trains, tracks={"B": 3}), "08:05:30")
    desk.order("late_train", "1", "B", until=until)
    assert desk.arrives("3", "C") > "08:16"
    weights = np.array([0, 0, 0, 0, 500, 500], np.int32)
    assert len(questions(desk, weights)) == asked


def test_an_order_that_has_been_given_stays_fixed():
    desk = late_local()
    desk.order("change_sequence", "local", "B", other=at("express", "B"), until="C")
    after = resequence(desk.day, 0.2)[1]
    assert (
        after.times[2 * desk.call("local", "B") + 1]
        < after.times[2 * desk.call("express", "B") + 1]
    )


def test_figure_two_the_train_that_is_there_crosses_first():
    crossing = Crossing("B", (Move("D", arriving=True),), (Move("C", arriving=False),))
    trains = {"1": "A 08:00, B 08:05, C 08:10", "2": "D 08:02, B 08:07/08:08, A 08:13"}
    desk = Desk(railway(trains, crossings=(crossing,)), "07:59")
    desk.order("late_train", "1", "A", until="08:10")
    (question,) = questions(desk)
    assert question.words.en == "Let 2 cross before 1 at B?"
    desk.decide(*question.yes)
    assert desk.arrives("2", "A") == "08:13"


def test_a_meet_on_single_track_is_moved():
    trains = {"1": "A 08:00, B 08:10/08:12, C 08:22", "2": "C 08:00, B 08:10/08:12, A 08:22"}
    desk = Desk(railway(trains, single="AB BC"), "07:59")
    desk.order("late_train", "1", "A", until="08:25")
    desk.decide(*questions(desk)[0].yes)
    assert desk.arrives("2", "A") == "08:22"


def test_the_choice_that_is_best_at_one_station_is_worse_overall():
    """The slow train is ready a minute sooner, but there is nowhere to pass it afterwards."""
    trains = {
        "fast": "A 08:00, B 08:05, C 08:10, D 08:15",
        "slow": "A 08:03#2, B 08:13, C 08:23, D 08:33",
    }
    desk = Desk(railway(trains, tracks={"B": 1, "C": 1}), "07:59")
    desk.order("late_train", "fast", "A", until="08:04")
    weights = weights_by_class(desk.day)
    assert weighted_delay(first_come(desk.day), weights) > weighted_delay(desk.day, weights)
    assert resequence(desk.day, 0.2)[0] is None
    # With a full slow train and an empty fast one, the answer turns round.
    full = np.array([1, 1, 1, 1, 50, 50, 50, 50], np.int32)
    assert questions(desk, full)[0].words.en == "Let slow leave A ahead of fast?"


@cache
def demo():
    return DayLog(Baseline(build_plan(datetime.date(2026, 6, 2))))


@pytest.mark.parametrize("seed", range(4))
def test_a_resequenced_day_is_better_free_of_conflict_and_leaves_the_past(seed, monkeypatch):
    monkeypatch.setattr("rescheduling.sequencing.solve.seconds", lambda *_: steps(600))
    day = delayed(demo(), seed)
    order, after = resequence(day, 1)
    assert weighted_delay(after, weights_by_class(day)) < weighted_delay(day, weights_by_class(day))
    assert order is not None
    assert conflicts(day_file(after)) == []
    assert np.array_equal(after.times[day.happened], day.times[day.happened])


def test_the_desk_asks_by_itself_and_a_lapsed_question_goes_away(make_railway, make_user):
    control = Control(make_railway(plan=FIGURE_ONE), make_user, "08:04")

    def asked():
        control.tick()
        return control.get("days/today/bulletins/sequencing/").json()["view"]["questions"]

    assert (asked(), control.day.jobs.count()) == ([], 0)
    control.decide({"kind": "late_train", "call": at("local", "B"), "until": "08:16"})
    assert asked() == []
    jobs.run(control.day.jobs.get().pk)
    (question,) = asked()
    control.set_clock(clock(question["decide_by"], exact=True))
    assert asked() == [question]
    control.set_clock(clock(question["decide_by"] + 1, exact=True))
    assert asked() == []


@pytest.fixture
def advising(make_railway, make_user):
    """A late local, and the queued job that will find its question."""
    control = Control(make_railway(plan=FIGURE_ONE), make_user, "08:04")
    control.decide({"kind": "late_train", "call": at("local", "B"), "until": "08:16"})
    control.tick()
    return control.day.jobs.get()


def test_no_change_is_tried_for_a_job_that_has_been_stopped(advising):
    assert len(find_questions(advising.day, None, lambda best: True).questions) == 1
    assert find_questions(advising.day, None, lambda best: False).questions == []


@pytest.mark.parametrize(("lasts", "waited"), [(0, 0), (10, 10), (120, 20)])
def test_advice_waits_a_while_for_a_dispatchers_search(
    advising, make_user, monkeypatch, lasts, waited
):
    day, passed = advising.day, []
    search = jobs.start(day, make_user(day.railway, "dispatcher", "planner"), "recovery", {}, 120)

    def sleep(seconds):
        passed.append(seconds)
        day.jobs.filter(pk=search.id).update(state="running" if sum(passed) < lasts else "done")

    monkeypatch.setattr(jobs, "time", SimpleNamespace(sleep=sleep, monotonic=lambda: sum(passed)))
    sleep(0)
    jobs.run(advising.pk)
    advising.refresh_from_db()
    assert (sum(passed), advising.state) == (waited, "done")
    assert "Let express pass local at B?" in advising.result
