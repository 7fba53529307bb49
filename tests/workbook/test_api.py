import datetime
import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from crew.actions import days as crew_days
from crew.store import roster_of
from rescheduling.passengers.store import demand_of
from rescheduling.railway import actions
from rescheduling.railway.service_time import HOUR, to_instant
from rescheduling.recovery.store import pattern_text
from rescheduling.traffic.actions import roll_over, submit
from rolling_stock import actions as stock_days
from rolling_stock.store import stock_of
from tests.railway.feeds import TUESDAY
from tests.workbook.railways import TRAINS, bare_feed, tods_feed

API = "/api/v1/railways/line/"
DUTIES = "duty,train\nD1,1\nD1,2\nD2,3\nD2,4\n"
FORMATIONS = "formation,type,cars,km,periodic_inspection\nF1,E231,10,1200,2026-05-01\n"
PATTERN = "when A to B is shut\nturn all at C"


class Line:
    def __init__(self, path, make_user):
        self.railway = actions.import_timetable("line", path, date=TUESDAY).railway
        self.client = APIClient()
        self.client.force_login(make_user(self.railway, "administrator"))

    def send(self, name, content):
        data = content if isinstance(content, bytes) else content.encode()
        file = {"file": SimpleUploadedFile(name, data)}
        return self.client.post(f"{API}workbook/", file, format="multipart")

    def open(self, later=0):
        date = TUESDAY + datetime.timedelta(later)
        actions.go_live(self.railway, to_instant(7 * HOUR, date, self.railway.timezone))
        self.railway.refresh_from_db()
        return roll_over(self.railway)[-1]


@pytest.fixture
def line(db, tmp_path, make_user):
    return Line(bare_feed(tmp_path / "feed"), make_user)


def zipped(**sheets):
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w") as archive:
        for name, text in sheets.items():
            archive.writestr(f"{name}.csv", text)
    return written.getvalue()


def test_tods_reaches_the_desks_as_each_day_opens(db, tmp_path, make_user):
    line = Line(tods_feed(tmp_path), make_user)
    for later, people, vehicle in ((0, {"10": "0712", "20": "e2"}, "V1"), (1, {"10": "e2"}, "V3")):
        day = line.open(later)
        assert dict(day.assignments.values_list("duty", "member__name")) == people
        stock, roster = stock_of(day), roster_of(day)
        assert (stock.fleet.units[0].id, len(stock.itineraries[0].trips)) == (vehicle, 4)
        assert (stock.fleet.derived, roster.derived, stock.warnings()) == (False, False, [])
    assert line.railway.crew_members.count() == 2
    first, second = (
        {unit.id: unit.km for unit in stock_of(day).fleet.units}
        for day in line.railway.days.order_by("date")
    )
    assert (second["V1"] > first["V1"], second["V3"]) == (True, first["V3"])
    feed = zipfile.ZipFile(io.BytesIO(line.client.get(f"{API}tods.zip").content))
    assert feed.read("employee_run_dates.txt").split()[1:] == [b"20260603,day,10,e2"]


@pytest.mark.parametrize("name", ["workbook.xlsx", "workbook.zip"])
def test_an_export_sent_straight_back_changes_nothing(line, name):
    answer = line.send(name, line.client.get(API + name).content)
    assert answer.json() == {"sheets": [], "notes": []}
    assert line.railway.timetables.count() == 1


def test_sheets_imported_alone_take_effect_and_are_exported(line):
    assert line.send("duties.csv", DUTIES).json() == {"sheets": ["duties"], "notes": []}
    line.send("formations.csv", FORMATIONS)
    line.send("patterns.csv", f"sentence\n{PATTERN}")
    line.send("anything.csv", "origin,destination,passengers\nA,C,500\n")
    line.send("shunting.csv", "station,list,threshold\nA,limits,45\n")
    day = line.open()
    unit = stock_of(day).fleet.units[0]
    assert (unit.type, unit.cars, unit.km) == ("E231", 10, 1200)
    assert [duty.id for duty in roster_of(day).duties] == ["D1", "D2"]
    assert (pattern_text(day), demand_of(day).source.journeys) == (PATTERN, 500)
    files = zipfile.ZipFile(io.BytesIO(line.client.get(f"{API}workbook.zip").content))
    assert b"F1,E231,10,A,1200" in files.read("formations.csv")
    assert files.read("shunting.csv").split()[1].endswith(b",45,2")
    assert stock_of(line.open(1)).fleet.units[0].km > 1200


def test_a_bad_file_gets_all_its_problems_and_nothing_is_stored(line):
    content = zipped(
        stations="station,turnback\nB,perhaps\n",
        duties="duty,train,base,sign_on\nD1,1,Z,8am\n",
        formations="formation,cars\nF1,many\n",
        patterns="sentence\nrun faster\n",
        demand="origin,destination,passengers\nA,C,500\n",
    )
    answer = line.send("line.zip", content)
    places = sorted(each.split(", line 2")[0] for each in answer.json()["detail"].splitlines())
    sheets = ("duties", "duties", "formations", "patterns", "stations")
    assert (answer.status_code, places) == (400, [f"line.zip/{each}.csv" for each in sheets])
    assert line.railway.timetables.count() == 1
    assert demand_of(line.open()).source.estimated


def test_a_roster_is_refused_unless_it_goes_round(line):
    header = "formation,next,short_inspection,periodic_inspection"
    answer = line.send("roster.csv", f"{header}\nF1,F1,night,\nF2,F2,night,night")
    assert answer.json()["detail"].startswith("roster.csv, line 2: the round of W1 has no periodic")
    line.send("roster.csv", f"{header}\nF1,F1,night,night\nF2,F2,night,night")
    assert [each.successor for each in stock_of(line.open()).fleet.workings] == [0, 1]


def test_corrections_survive_the_next_timetable_and_misfits_are_reported(line, tmp_path):
    line.send("duties.csv", DUTIES)
    trains = {"5" if name == "4" else name: calls for name, calls in TRAINS.items()}
    actions.import_timetable("line", bare_feed(tmp_path / "next", trains), date=TUESDAY)
    roster = roster_of(line.open())
    assert ([duty.id for duty in roster.duties], roster.added) == (["D1", "D2", "XD1"], {"XD1"})
    assert roster.notes[0].startswith("duties.csv, line 5: train 4 does not run")


def test_the_offices_rules_hold_until_a_sheet_gives_others(line):
    line.send("labour_rules.csv", "labour_rule,value\nmeal,45\n")
    day = line.open()
    assert roster_of(day).rules.meal == 45 * 60
    submit(day, None, [{"kind": "set_labour_rules", "rules": {"meal": 3000}}], seen=day.revision)
    assert roster_of(line.open(1)).rules.meal == 3000
    line.send("labour_rules.csv", "labour_rule,value\nmeal,0:40\n")
    assert roster_of(line.open(2)).rules.meal == 40 * 60


def test_a_workbook_as_the_timetable_brings_its_sheets_once(db, tmp_path, make_user, command):
    folder = tmp_path / "line"
    command("export", tods_feed(tmp_path / "feed"), "--output", folder)
    (folder / "patterns.csv").write_text(f"sentence\n{PATTERN}")
    line = Line(folder, make_user)
    day = line.open()
    assert ([d.id for d in roster_of(day).duties], pattern_text(day)) == (
        ["10", "20", "R"],
        PATTERN,
    )
    line.send("patterns.csv", "sentence\n")
    assert pattern_text(line.open(1)) == ""


def test_a_fault_in_the_hooks_does_not_stop_a_day_from_opening(line, monkeypatch):
    for app in (crew_days, stock_days):
        monkeypatch.setattr(app, "GIVEN", [lambda day: 1 / 0])
    day = line.open()
    for each in (roster_of(day), stock_of(day).fleet):
        assert each.derived
        assert "could not be used" in each.notes[0]


def test_viewers_export_but_only_administrators_import(line, make_user):
    line.client.force_login(make_user(line.railway, "dispatcher"))
    assert line.send("duties.csv", DUTIES).status_code == 403
    line.client.force_login(make_user(line.railway, "viewer"))
    assert line.client.get(f"{API}tods.zip").status_code == 200
    assert line.client.get(f"{API}tods.zip?date=2026-06-06").status_code == 400
