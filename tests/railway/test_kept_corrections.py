"""Corrections in the database, from one version of a timetable to the next."""

from datetime import timedelta

import pytest

from rescheduling.railway import actions
from rescheduling.railway.errors import BadInput
from rescheduling.railway.sheets import to_book
from tests.railway.books import TIMETABLE, book
from tests.railway.feeds import TUESDAY, lines, station, write_feed, written

SINGLE = {"sections": "from,to,lines\nA,B,single"}
pytestmark = pytest.mark.django_db


@pytest.fixture
def bring(tmp_path):
    def bring(text=TIMETABLE):
        (tmp_path / "line.csv").write_text(text)
        return actions.import_timetable("line", tmp_path / "line.csv", date=TUESDAY).railway

    return bring


def plan(railway, days=0):
    return actions.plan_for(railway, TUESDAY + timedelta(days=days)).plan


def test_a_correction_is_a_new_version_that_holds_on_every_day(bring):
    railway = bring()
    before = plan(railway)
    assert actions.correct(railway, book(**SINGLE)).version == 2
    assert actions.correct(railway, book(**SINGLE)).version == 2
    assert lines(plan(railway))["AB"] == lines(plan(railway, 5))["AB"] == ["single"]
    assert actions.forget_corrections(railway).book == {}
    assert plan(railway) == before


def test_a_refused_book_stores_nothing(bring):
    railway = bring()
    with pytest.raises(BadInput, match="stations, row 2"):
        actions.correct(railway, book(**SINGLE, stations="station\nZ", roster="duty\n1"))
    assert railway.timetables.count() == 1


def test_other_sheets_are_kept_whole_and_replace_themselves(bring):
    railway = bring()
    actions.correct(railway, book(roster="duty\n1\n2", demand="origin\nA"))
    stored = actions.correct(railway, book(roster="duty\n3")).book
    assert stored == book(roster="duty\n3", demand="origin\nA")


def test_an_edited_export_does_not_freeze_the_old_trains(bring):
    railway = bring()
    actions.correct(railway, book(**SINGLE))
    exported = to_book(plan(railway))
    exported["stations"][1].cells["turnback"] = "yes"
    actions.correct(railway, exported)
    newer = plan(bring(TIMETABLE.replace("3,A,,09:00", "3,A,,08:55")))
    assert written(newer, "3").startswith("A 08:55")
    assert (lines(newer)["AB"], station(newer, "B").turnback) == (["single"], True)


def test_a_correction_that_no_longer_fits_is_skipped_but_not_lost(bring):
    railway = bring()
    actions.correct(railway, book(**SINGLE, rules="rule,value\nheadway,60"))
    busier = plan(bring(TIMETABLE + "5,B,,09:05\n5,A,09:15,"))
    assert (lines(busier)["AB"], busier.rules.headway) == (["down", "up"], 60)
    assert "A correction is skipped. sections, A B: train 5 would meet 3" in busier.notes[-1]
    actions.correct(railway, book(rules="rule,value\nheadway,70"))
    assert lines(plan(bring()))["AB"] == ["single"]


def test_the_trains_of_another_day_are_corrected_on_that_day(tmp_path):
    feed = write_feed(
        tmp_path,
        {"1": "A 10:00, B 10:10", "2": "A 11:00, B 11:10"},
        calendar=None,
        calendar_dates=["service_id,date,exception_type", "S,20260602,1", "H,20260603,1"],
        trips=["route_id,service_id,trip_id", "R,S,1", "R,H,2"],
    )
    railway = actions.import_timetable("line", feed, date=TUESDAY).railway
    rows = to_book(plan(railway, 1))["timetable"]
    rows[1].cells["arrival"] = "11:12"
    actions.correct(railway, {"timetable": rows})
    assert written(plan(railway, 1), "2") == "A 11:00, B 11:12"
    assert [train.id for train in plan(railway).trains] == ["1"]
