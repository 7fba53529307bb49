"""Old days leave the live tables by the rule, and lose nothing."""

import datetime
import sqlite3
from contextlib import closing

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.models import Session
from django.utils import timezone

from controlroom.celery import app
from controlroom.keeping import archive, rules, tasks
from controlroom.keeping.models import DayArchive
from controlroom.setup.models import Upload
from controlroom.workbook.store import whole_of
from crew import store as crews
from notices.models import Notice, Receipt
from rescheduling.railway import actions
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import DayPlan
from rescheduling.railway.sheets.book import write_folder
from rescheduling.railway.sheets.export import to_book
from rescheduling.railway.sheets.kinds import PLAN_SHEETS
from rescheduling.traffic.models import IdleDay, LogEntry, StoredForecast
from tests.control import Control
from tests.drawn import DATE, coast
from tests.keeping.commands import SAMPLES, run, tables_of, unpack_database

DAY = f"days/{DATE}/"
LONG_AGO = timezone.now() - datetime.timedelta(days=8)


@pytest.fixture
def control(db, make_user, tmp_path):
    """A timetable that runs every day. Its first has an order, a report, and a notice passed on."""
    (file := tmp_path / "coast.zip").write_bytes(write_folder(to_book(coast()), PLAN_SHEETS))
    control = Control(
        actions.import_timetable("coast", file, date=DATE).railway, make_user, "08:31"
    )
    control.decide({"kind": "cancel", "call": {"train": "9", "station": "C"}})
    control.decide({"kind": "set_labour_rules", "rules": {"meal": 3000}})
    report = {"train": "7", "station": "A", "event": "departure", "time": "08:30:40"}
    assert control.post("days/today/reports/", [report]).json()["accepted"] == 1
    control.tick()
    relay = {"by": "radio", "round": 1, "note": "無線"}
    assert control.post("days/today/notices/1/relays/", relay).status_code < 300
    control.first = control.day
    return control


def go_to(control, days):
    control.railway.anchor_railway = control.first.start + datetime.timedelta(days=days, hours=9)
    control.railway.save()
    control.tick()
    control.first.refresh_from_db()


def archived():
    return [(day.date - DATE).days for day in rules.tidy()]


def seen(control):
    paths = ("", "log/?routine=1", "notices.csv", "table.csv", "duties/", "formations/")
    answers = [control.client().get(f"{control.api}{DAY}{path}") for path in paths]
    assert {answer.status_code for answer in answers} == {200}
    return [answer.content for answer in answers]


def test_a_day_is_archived_once_it_is_old_and_comes_back_as_it_was(control):
    go_to(control, 30)
    before, stamps = seen(control), list(Receipt.objects.values_list("stored", "note"))
    DayArchive.objects.update(wanted=LONG_AGO)
    assert archived() == []

    go_to(control, 31)
    assert archived() == [0]
    for model in (LogEntry, Notice, StoredForecast):
        assert not model.objects.filter(day=control.first).exists()
    assert not Receipt.objects.exists()
    assert control.get("records/").json()["sets"][0]["dates"] == [str(DATE)]
    assert archived() == []

    assert seen(control) == before
    assert list(Receipt.objects.values_list("stored", "note")) == stamps
    assert archived() == []  # it has just been read
    DayArchive.objects.update(wanted=LONG_AGO)
    assert archived() == [0]


def test_the_newest_day_stays_and_the_setting_is_obeyed(control, monkeypatch):
    control.railway.days.update(finished=True)
    control.railway.anchor_railway += datetime.timedelta(days=5)
    control.railway.save()
    monkeypatch.setenv("CONTROLROOM_ARCHIVE_DAYS", "2")
    assert archived() == []
    control.tick()
    monkeypatch.setenv("CONTROLROOM_ARCHIVE_DAYS", "0")
    assert archived() == []
    monkeypatch.setenv("CONTROLROOM_ARCHIVE_DAYS", "2")
    assert archived() == [0]
    monkeypatch.setenv("CONTROLROOM_ARCHIVE_DAYS", "a month")
    with pytest.raises(BadInput, match="CONTROLROOM_ARCHIVE_DAYS must be a number"):
        archived()


@pytest.mark.parametrize("reader", ["a day that opens", "the workbook"])
def test_what_carries_over_from_an_archived_day_still_does(control, reader):
    go_to(control, 40)
    assert archived() == [0]
    if reader == "the workbook":
        roster = whole_of(control.railway, DATE + datetime.timedelta(days=1)).roster
    else:
        go_to(control, 1)
        roster = crews.roster_of(control.day)
    assert roster.rules.meal == 3000


def test_a_day_outlives_the_accounts_that_it_names(control):
    go_to(control, 40)
    assert archived() == [0]
    control.user("dispatcher").delete()
    archive.bring_back(control.first)
    entry = control.first.entries.get(kind="cancel")
    assert (entry.author, entry.author_name) == (None, "dispatcher-coast")


def test_a_row_that_comes_while_a_day_is_packed_is_not_lost(control, monkeypatch):
    go_to(control, 40)
    pack = archive.packed

    def pack_slowly(day):
        made = pack(day)
        day.notices.first().receipts.create(round=1, step="delivered", time=0)
        return made

    monkeypatch.setattr(archive, "packed", pack_slowly)
    assert archived() == []
    assert Receipt.objects.filter(step="delivered").exists()
    assert control.first.entries.count() == control.first.revision


def test_what_has_expired_goes_and_the_rest_stays(control):
    user, timetable = control.user("dispatcher"), control.railway.timetables.get()
    for name, when in (("old", LONG_AGO), ("new", timezone.now() + datetime.timedelta(hours=1))):
        Session.objects.create(session_key=name, expire_date=when)
        AccessAttempt.objects.create(username=name, failures_since_start=1)
        AccessAttempt.objects.filter(username=name).update(attempt_time=when)
        user.uploads.create(file_name=name, deadline=when)
        user.uploads.filter(file_name=name).update(sent=when)
    for days in (2, 39):
        actions.plan_for(control.railway, DATE + datetime.timedelta(days=days))
        timetable.idle_days.create(date=DATE + datetime.timedelta(days=days), reason=days)
    go_to(control, 40)
    tasks.tidy()
    assert Session.objects.filter(pk__in=["old", "new"]).get().pk == "new"
    assert AccessAttempt.objects.get().username == Upload.objects.get().file_name == "new"
    assert IdleDay.objects.get().reason == "39"
    assert sorted((plan.date - DATE).days for plan in DayPlan.objects.all()) == [0, 39, 40]
    assert app.conf.beat_schedule[tasks.tidy.name]["options"]["queue"] == "solver"


def test_a_simulation_that_is_left_running_does_not_grow(control):
    actions.simulate(control.railway, control.first.start)
    for days in (1, 2, 39):
        date, plan = DATE + datetime.timedelta(days=days), control.first.plan
        control.railway.days.create(date=date, simulation=1, plan=plan, finished=True)
    actions.set_clock(control.railway, at=control.first.start + datetime.timedelta(days=40))
    assert archived() == []
    assert sorted((day.date - DATE).days for day in control.railway.days.all()) == [0, 39]


def test_the_command_lists_and_exports_an_archived_day(tmp_path):
    data = "--data", unpack_database(min(SAMPLES.iterdir()), tmp_path)
    run("archive", "export", "coast", "2026-06-01", "--output", tmp_path / "day.gz", *data)
    day = tables_of((tmp_path / "day.gz").read_bytes())
    assert "blockage" in {entry["kind"] for entry in day["traffic_logentry"]}
    assert "acknowledged" in {receipt["step"] for receipt in day["notices_receipt"]}
    assert run("archive", "list", *data).startswith("coast  2026-06-01  ")


def test_the_commands_bring_a_day_back_and_archive_it_again_a_week_later(tmp_path):
    data = "--data", unpack_database(min(SAMPLES.iterdir()), tmp_path)

    def ask(statement):
        with closing(sqlite3.connect(tmp_path / "controlroom.sqlite3")) as database, database:
            return database.execute(statement).fetchall()

    entries = "SELECT count(*) FROM traffic_logentry"
    archived = ask(entries)
    assert "is in the live tables" in run("archive", "bring-back", "coast", "2026-06-01", *data)
    assert ask(entries) > archived
    assert run("archive", "run", *data, CONTROLROOM_ARCHIVE_DAYS="1") == "No day was archived.\n"
    ask("UPDATE keeping_dayarchive SET wanted = '2000-01-01 00:00:00'")
    ask("UPDATE railway_railway SET anchor_railway = '2026-06-10 00:00:00', speed = 0")
    said = run("archive", "run", *data, CONTROLROOM_ARCHIVE_DAYS="1")
    assert said.startswith("Archived ")
    assert "2026-06-01" in said
    assert ask(entries) <= archived
