"""What is known of the real railways, against what their feeds give."""

from datetime import date

import pytest

from rescheduling.railway.timetable import read_plan


def read(shared, name, day, *routes):
    return read_plan(shared / "data" / "gtfs" / f"{name}.zip", date.fromisoformat(day), routes)


def test_chuo_sobu_is_double_track_and_some_trains_cross_tokyo_by_another_railway(shared):
    plan = read(shared, "jr-east", "2026-06-02", "Chuo-Sobu Local Line")
    assert [len(section.lines) for section in plan.sections] == [2] * 38
    assert sum(call.line is None for train in plan.trains for call in train.calls[:-1]) == 17
    assert len(plan.formations) <= 1.2 * 65


def test_the_yamanote_ring_gains_no_passes(shared):
    plan = read(shared, "jr-east", "2026-06-02", "42")
    assert len(plan.sections) == len(plan.stations) == 30
    assert "passes" not in plan.derived


def test_the_kururi_line_is_single_track(shared):
    plan = read(shared, "jr-east", "2026-06-02", "24")
    assert {line.id for section in plan.sections for line in section.lines} == {"single"}


@pytest.mark.parametrize(("name", "day"), [("2017", "2017-07-18"), ("2023", "2023-09-26")])
def test_caltrain_is_one_line_of_29_stations(shared, name, day):
    plan = read(shared, f"caltrain-{name}", day)
    assert (len(plan.stations), len(plan.sections)) == (29, 28)


def test_a_feed_deep_in_its_zip_loads(shared):
    assert read(shared, "nested-folder", "2008-06-03", "CITY").trains
