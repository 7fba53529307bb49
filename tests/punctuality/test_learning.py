import datetime

import numpy as np
import pytest
from sklearn.ensemble import HistGradientBoostingRegressor

from rescheduling.punctuality.habits import set_out
from rescheduling.punctuality.learning import Model, learn
from rescheduling.punctuality.live import Learned
from rescheduling.punctuality.own_days import as_planned
from rescheduling.punctuality.trees import answer, as_arrays
from rescheduling.railway.service_time import parse_clock
from rescheduling.traffic.arrays import UNKNOWN
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.causes import explain
from rescheduling.traffic.foresight import likely_ranges
from rescheduling.traffic.log import Entry
from rescheduling.traffic.refusal import Refusal
from tests.drawn import DATE, coast
from tests.punctuality.days import line, read
from tests.traffic.desk import Desk


def test_the_stored_trees_answer_as_the_librarys_do():
    chance = np.random.default_rng(0)
    rows = chance.integers(0, 50, (600, 4)).astype(np.float32)
    answers = rows[:, 0] * (rows[:, 1] > 20)
    rows[chance.random(rows.shape) < 0.1] = np.nan
    theirs = HistGradientBoostingRegressor(max_iter=5).fit(rows, answers)
    assert answer(as_arrays(theirs), rows) == pytest.approx(theirs.predict(rows), abs=1e-3)


@pytest.mark.parametrize("now", ["08:15", "08:30", "08:45"])
def test_changing_records_after_now_changes_no_prediction(now):
    *past, today = read(line(5, lambda train, stop, chance: chance.randrange(90)))
    model, now = Model.unpack(learn(past).pack()), parse_clock(now)
    later = np.random.default_rng(0).integers(now + 1, now + 9000, len(today.actual), np.int32)
    changed = today.replace(actual=np.where(today.actual > now, later, today.actual))
    first, *others = (
        np.array(model.predict(set_out(day, model.habits), day.actual, now))
        for day in (today, changed, today.until(now))
    )
    assert first.size
    assert all(np.array_equal(first, each) for each in others)


def slow_at_c(baseline, days=8):
    """Down trains always lose 4 minutes at C, give or take, and the others none."""
    planned = as_planned(baseline, np.arange(len(baseline.calls.train), dtype=np.int32))
    event, chance = np.arange(len(planned.planned)) % 20, np.random.default_rng(0)
    for number in range(days):
        delay = ((event >= 5) & (event < 10)) * (
            235 + chance.integers(0, 11, len(event) // 10).repeat(10)
        )
        day = planned.replace(
            actual=np.where(planned.planned == UNKNOWN, UNKNOWN, planned.planned + delay).astype(
                np.int32
            )
        )
        day.date = DATE - datetime.timedelta(days=days - number)
        yield day


@pytest.fixture(scope="module")
def learned():
    return Learned(1, 8, learn(list(slow_at_c(Baseline(coast())))).pack())


@pytest.fixture
def desk(learned):
    desk = Desk(coast(), "08:01")
    desk._append([Entry(1, desk.day.now, learned)])
    return desk


def late(desk, train, station):
    return desk.day.delay[2 * desk.call(train, station) + 1]


def test_a_day_that_has_not_started_forecasts_as_planned(desk):
    assert not desk.day.delay.any()
    assert not desk.warnings()


def test_a_train_that_has_reported_is_forecast_by_its_habits_and_delays_its_next_train(desk):
    desk.report("1", "A", "departure", "08:00")
    assert (late(desk, "1", "B"), late(desk, "3", "C")) == (pytest.approx(0, abs=30), 0)
    assert late(desk, "1", "C") == pytest.approx(240, abs=30)
    arrives, turns = 2 * desk.call("1", "E"), 2 * desk.call("2", "E") + 1
    assert desk.day.times[turns] == desk.day.times[arrives] + 180 > parse_clock("08:25")
    leaves = 2 * desk.call("1", "C") + 1
    assert "going by past days" in explain(desk.day, leaves)[0].words.en
    _, soonest, latest = next(each for each in likely_ranges(desk.day, 0) if each[0] == leaves)
    assert soonest <= desk.day.times[leaves] <= latest < soonest + 120


def test_an_override_and_a_withdrawal_outrank_what_was_learned(desk):
    desk.report("1", "A", "departure", "08:00")
    override = desk.order("override", "1", "C", event="departure", time="08:11")
    assert desk.leaves("1", "C") == "08:11"
    desk.withdraw(override)
    assert late(desk, "1", "C") > 180
    desk.withdraw(1)
    assert late(desk, "1", "C") == 0


def test_a_train_runs_on_when_the_feed_goes_quiet(desk):
    desk.report("1", "A", "departure", "08:00")
    desk.wait_until("08:40")
    assert desk.day.happened[2 * desk.call("1", "E")]
    assert late(desk, "1", "C") == pytest.approx(240, abs=30)


def test_nobody_can_enter_a_model(desk):
    with pytest.raises(Refusal, match="Only the system"):
        desk.order("learned", version=2, days=1)
