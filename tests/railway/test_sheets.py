"""Workbooks, folders and single tables as timetables, and plans exported as them."""

import datetime
import io
import random
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from msgspec.structs import replace

from controlroom.demo.railway import build_plan
from rescheduling.railway import limits, sheets
from rescheduling.railway.contents import Choice
from rescheduling.railway.errors import BadInput
from rescheduling.railway.sheets import PLAN_SHEETS, to_book
from rescheduling.railway.sheets.book import read_book, write_folder, write_workbook
from rescheduling.railway.sources import Source
from rescheduling.railway.text import Text
from rescheduling.railway.timetable import read_contents, read_plan
from rescheduling.traffic.baseline import Baseline
from tests.railway.books import TIMETABLE, assert_runs_as_planned, book, read_sheets
from tests.railway.feeds import (
    TUESDAY,
    WEEK,
    lines,
    plan_of,
    station,
    train,
    workings,
    write_feed,
    written,
)

HEADER = "train,station,arrival,departure\n"


def imported(data, name="line.zip", day=TUESDAY, routes=()):
    return sheets.read(Source.of(name, data), Choice(day, routes))


def again(plan, write=write_folder, language=None):
    return imported(write(to_book(plan, language), PLAN_SHEETS, language), day=plan.date)


@pytest.fixture(scope="module")
def plan():
    return imported(TIMETABLE.encode(), "line.csv")


def test_four_columns_are_enough_and_run_on_any_date(tmp_path, plan):
    assert written(plan, "0712") == "A 08:00, B 08:10/08:11, C 08:20"
    assert f"no time zone is given, so {plan.timezone} is used" in plan.notes[0]
    assert_runs_as_planned(plan)
    (path := tmp_path / "line.csv").write_text(TIMETABLE)
    assert read_plan(path, datetime.date(2040, 2, 29)).trains == plan.trains
    assert read_contents(path).dates is None


def test_the_built_in_railway_comes_back_the_same():
    plan = build_plan(TUESDAY)
    assert plan.crossings
    assert plan.connections
    assert again(plan) == plan


@pytest.mark.parametrize("language", ["en", "ja"])
@pytest.mark.parametrize("write", [write_folder, write_workbook])
def test_any_text_comes_back_as_text(tmp_path, write, language):
    names = ["stop_id,stop_name,stop_code", "A,=1+1,a;b", "B,'@x,-3", 'C,"""#N/A""",007']
    trains = {"0712": "A 08:00, B 08:10, C 08:20/08:25, B -, A 25:00:30"}
    plan = plan_of(tmp_path, trains, stops=names)
    assert again(plan, write, language) == plan


def test_no_exported_cell_is_a_formula(plan):
    exported = to_book(replace(plan, name=Text.same("=1+1")))
    cell = openpyxl.load_workbook(io.BytesIO(write_workbook(exported, PLAN_SHEETS)))["railway"][
        "B2"
    ]
    assert (cell.value, cell.data_type, cell.number_format) == ("=1+1", "s", "@")
    folder = zipfile.ZipFile(io.BytesIO(write_folder(exported, PLAN_SHEETS)))
    assert b"name,'=1+1" in folder.read("railway.csv")


@pytest.mark.parametrize(
    ("file", "day"),
    [
        ("gtfs/wkd-2023.zip", "2023-05-09"),
        ("oudia/sample-small.oud2", "2026-06-02"),
        pytest.param("gtfs/septa-2018.zip", "2018-08-21", marks=pytest.mark.large),
        pytest.param("gtfs/nyc-subway-2018.zip", "2018-06-26", marks=pytest.mark.large),
        pytest.param("gtfs/jr-east.zip", "2026-06-02", marks=pytest.mark.large),
        pytest.param("oudia/keihan.oud2", "2026-06-02", marks=pytest.mark.large),
    ],
)
def test_a_real_railway_comes_back_the_same(shared, file, day):
    plan = read_plan(shared / "data" / file, datetime.date.fromisoformat(day))
    assert again(plan) == plan


@pytest.mark.parametrize("without", [kind.name for kind in PLAN_SHEETS if kind.name != "timetable"])
def test_any_sheet_may_be_missing_from_an_export(plan, without):
    exported = {name: rows for name, rows in to_book(plan).items() if name != without}
    assert imported(write_folder(exported, PLAN_SHEETS)).trains == plan.trains


def test_an_export_is_edited_and_read_as_a_timetable(plan):
    exported = to_book(plan)
    exported["sections"][0].cells["lines"] = "single"
    exported["tracks"][2].cells["track"] = "Bay"
    exported["timetable"][4].cells["arrival"] = "soon"
    exported["timetable"] += book(t=HEADER + "9,A,,10:00\n9,C,10:20,")["t"]
    result = imported(write_folder(exported, PLAN_SHEETS))
    assert_runs_as_planned(result)
    assert [t.id for t in result.trains] == ["0712", "3", "4", "9"]
    assert (lines(result)["AB"], train(result, "3").calls[1].track) == (["single"], "Bay")
    assert any("Train 2 is left out. line.zip/timetable.csv, line 6" in n for n in result.notes)


def test_other_sheets_refine_a_timetable(tmp_path):
    plan = read_sheets(
        tmp_path,
        railway="setting,value\nname,Coast\ntimezone,Europe/Paris",
        stations="station,name,turnback\nB,Bay,yes\nZ,Zoo,",
        sections="from,to,lines,metres\nA,Bay,single,4200",
        workings="formation,train\nRed,0712\nRed,4\nBlue,2\nBlue,3",
        roster="duty,train\n1,2",
    )
    assert_runs_as_planned(plan)
    assert (plan.name.en, plan.timezone, station(plan, "B").name.ja) == (
        "Coast",
        "Europe/Paris",
        "Bay",
    )
    assert (lines(plan)["AB"], plan.sections[0].metres) == (["single"], 4200)
    assert [f.id for f in plan.formations if f.legs] == ["Red", "Blue"]
    assert plan.notes == ("No train calls at these stations, so they are left out: Z",)


def test_tracks_passes_and_routes_may_be_given(tmp_path):
    rows = "train,station,arrival,departure,track,route\n1,A,,8:00,7,Fast\n,B,レ,,,\n,C,8:10,,,\n"
    plan = read_sheets(tmp_path, rows + "2,C,,9:00,,Slow\n2,A,9:20,,,", ["fast"])
    assert (written(plan, "1"), len(plan.trains)) == ("A 08:00, B (08:05), C 08:10", 1)
    assert (plan.trains[0].calls[0].track, [r.id for r in plan.routes]) == ("7", ["Fast"])


@pytest.mark.parametrize(
    ("rows", "read"),
    [
        ("1,A,,23:50\n1,B,00:10,", "A 23:50, B 24:10"),
        ("1,A,,23:50\n1,B,23:58,00:03\n1,C,24:10,", "A 23:50, B 23:58/24:03, C 24:10"),
        ("1,A,,06:10\n1,B,,\n1,C,06:20,", "A 06:10, B 06:15, C 06:20"),
        ("1,A,,0.336805556\n1,B,0.5,", "A 08:05, B 12:00"),
        ("1,A,,805\n1,B,8.15,8時16分\n1,C,12:01 PM,", "A 08:05, B 08:15/08:16, C 12:01"),
    ],
)
def test_times_are_read_as_service_time(rows, read):
    plan = imported((HEADER + rows).encode(), "a.csv")
    assert written(plan, "1") == read
    assert [c.interpolated for c in plan.trains[0].calls].count(True) == rows.count(",,\n")


def test_two_laps_of_a_ring_make_one_stay():
    laps = "1,A,,8:00\n1,B,8:05,\n1,C,8:10,\n1,A,8:15,\n2,A,,8:16\n2,B,8:21,\n2,C,8:26,\n2,A,8:31,"
    assert workings(imported((HEADER + laps).encode(), "a.csv")) == ["1 stay 2 stable"]


@pytest.mark.parametrize(
    "data",
    [
        TIMETABLE.replace(",", ";").encode("utf-16"),
        ("Coast line\n\n" + TIMETABLE.replace("\n", "\r\n,,,\r\n").title()).encode("utf-8-sig"),
        TIMETABLE.replace(HEADER, "列車番号,駅名,着時刻,発時刻\n")
        .replace("0", "０")
        .replace(",", "\t")
        .encode("cp932"),
        TIMETABLE.replace("0712", '="0712"').replace(",08:", ", 8:").encode(),
    ],
)
def test_a_timetable_reads_the_same_however_it_was_saved(plan, data):
    assert imported(data, "export.csv").trains == plan.trains


def test_a_workbook_has_its_own_times_and_numbers():
    workbook = openpyxl.Workbook()
    sheet = workbook.create_sheet("Sheet2")
    sheet.append(["Timetable"])
    sheet.append(["Train", "Station", "Arrival", "Departure"])
    sheet.append([712, 1, None, datetime.time(23, 50)])
    sheet.append([712, 2.0, datetime.timedelta(hours=24, minutes=5), 1 + 6 / 1440])
    sheet.append([712, 3, datetime.datetime(1900, 1, 1, 1, 10)])
    sheet.append([5, 3, "late"])
    for row in "345":
        sheet[f"A{row}"].number_format = "0000"
    workbook.save(saved := io.BytesIO())
    plan = imported(saved.getvalue(), "line.xlsx")
    assert written(plan, "0712") == "1 23:50, 2 24:05/24:06, 3 25:10"
    assert "line.xlsx, sheet Sheet2, row 6: in arrival, 'late' is not a time" in plan.notes[0]


def test_every_bad_train_is_listed_and_the_good_ones_run():
    bad = "5,A,,9:00\n6,A,,9:00\n6,B,8:50,\n7,A,,0.30\n7,B,0.45,\n8,A,,\n8,B,9:00,"
    plan = imported((TIMETABLE + bad).encode(), "a.csv")
    assert len(plan.trains) == 4
    for words in (
        "Train 5 is left out. a.csv, line 14: train 5 has only one station; ",
        "Train 6 is left out. a.csv, line 16: train 6 is at 08:50 after 09:00; ",
        "Train 7 is left out. a.csv, line 17: in departure, '0.30' could be hours and minutes",
        "Train 8 is left out. a.csv, line 19: train 8 has no time at its end; ",
    ):
        assert words in "\n".join(plan.notes)


def test_a_station_that_may_be_misspelt_is_noted():
    text = TIMETABLE.replace(",B,", ",Harbour,").replace("4,Harbour", "4,Harbor")
    assert "'Harbor'; if that is 'Harbour'" in imported(text.encode(), "a.csv").notes[0]


def test_an_empty_file_is_no_sheet():
    with pytest.raises(BadInput, match="no sheet that can be read"):
        read_book(Source.of("stations.csv", b""), PLAN_SHEETS)


def test_the_problems_of_all_sheets_come_at_once(tmp_path):
    with pytest.raises(BadInput) as refusal:
        read_sheets(tmp_path, stations="station,depot\nA,2", rules="rule,value\nmeet,x\nfast,1")
    places = [line.split(": ")[0] for line in str(refusal.value).splitlines()]
    assert places == [
        f"{tmp_path}/{place}"
        for place in ("rules.csv, line 2", "rules.csv, line 3", "stations.csv, line 2")
    ]


@pytest.mark.parametrize(
    ("name", "text", "sheet"),
    [
        ("駅.csv", "駅,備考,担当,他\nA,,,", "stations"),
        ("mine.csv", "station,track\nA,1", "tracks"),
        ("stations.csv", "From,To,Lines\nA,B,single", "sections"),
    ],
)
def test_one_file_is_known_by_its_name_or_else_its_header(name, text, sheet):
    assert list(read_book(Source.of(name, text.encode()), PLAN_SHEETS)) == [sheet]


def zipped(**files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name.replace("_dot_", "."), data)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("LARGEST_GIVEN", 100, "it is over"),
        ("LARGEST_FILE", 100, "a.zip/.*: it unpacks to more than"),
        ("LARGEST_TOTAL", 1000, "unpacks to more than .* in all"),
        ("MOST_FILES", 1, "more than 1 files"),
        ("MOST_ROWS", 5, "more than 5 rows"),
        ("MOST_SHEET_ROWS", 5, "more than 5 rows"),
    ],
)
def test_each_limit_refuses(tmp_path, monkeypatch, limit, value, message):
    files = zipped(timetable_dot_csv=TIMETABLE, padding=bytes(600))
    (tmp_path / "a.zip").write_bytes(files if "FILE" in limit else zipped(b_dot_zip=files))
    assert read_plan(tmp_path / "a.zip").trains
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(BadInput, match=message):
        read_plan(tmp_path / "a.zip")


def test_zips_may_be_nested_only_so_deep(tmp_path):
    data = zipped(timetable_dot_csv=TIMETABLE)
    for _ in range(limits.DEEPEST_ZIP + 1):
        data = zipped(inner_dot_zip=data)
    (tmp_path / "a.zip").write_bytes(data)
    with pytest.raises(BadInput, match="nested more than 2 deep"):
        read_plan(tmp_path / "a.zip")


ONE = {"1": "A 10:00, B 10:10"}


def test_a_bad_feed_gets_all_its_problems_at_once(tmp_path):
    with pytest.raises(BadInput) as refusal:
        plan_of(
            tmp_path,
            {"1": "A 10:00, B 10:xx"},
            agency=["agency_timezone", "Mars"],
            calendar=[WEEK, "S,1,1,1,1,1,0,7,03/04/2026,20261231"],
            frequencies=[
                "trip_id,start_time,end_time,headway_secs",
                "1,8:00,9:00,0",
                "1,9:00,8:00,60",
            ],
        )
    found = str(refusal.value).replace(f"{tmp_path}/", "")
    assert [line.split(",")[0] for line in found.splitlines()] == [
        *("agency.txt", "calendar.txt", "calendar.txt"),
        *("frequencies.txt", "frequencies.txt", "stop_times.txt"),
    ]
    assert "'03/04/2026' could have the day or the month first" in found


def test_every_train_that_a_feed_loses_is_listed(tmp_path):
    bad = {f"x{n}": "A 10:00" for n in range(120)} | {f"y{n}": "A 9:00, A 9:05" for n in range(9)}
    words = " ".join(plan_of(tmp_path, ONE | bad).notes).replace(",", " ").split()
    assert bad.keys() <= set(words)


def test_a_feed_may_have_a_spreadsheets_dates_and_times(tmp_path):
    calendar = [WEEK, "S,1,1,1,1,1,0,0,46023,31/12/2026"]
    feed = write_feed(tmp_path, {"1": "A 0.5, B 1.048611111"}, calendar=calendar)
    assert written(read_plan(feed, TUESDAY), "1") == "A 12:00, B 25:10"
    assert read_contents(feed).dates == (datetime.date(2026, 1, 1), datetime.date(2026, 12, 31))


ODD = ["", "-1", "9" * 30, "nan", "999:59", "A", "C #2", "(outside)", '"', "yes", "0712", "\0", "²"]


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        data[at : at + chance.choice([0, 1, 1, 9, 999])] = chance.randbytes(chance.randint(0, 2))
    return bytes(data)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_cells_give_a_plan_or_a_clear_error(plan, seed):
    chance = random.Random(seed)
    for _ in range(25):
        whole = to_book(plan) | book(
            crossings="station,first,second\nB,from A track 1,to A",
            connections="feeder,onward,station\n2,0712,B",
        )
        sheets_kept = {n: r for n, r in whole.items() if n == "timetable" or chance.random() < 0.9}
        for _ in range(chance.randint(1, 3)):
            rows = chance.choice([rows for rows in sheets_kept.values() if rows])
            cells = chance.choice(rows).cells
            if chance.random() < 0.2:
                rows.insert(chance.randrange(len(rows)), rows.pop(chance.randrange(len(rows))))
            elif chance.random() < 0.2:
                rows.pop(chance.randrange(len(rows)))
            else:
                cells[chance.choice(list(cells))] = chance.choice(ODD)
        with suppress(BadInput):
            Baseline(imported(write_folder(sheets_kept, PLAN_SHEETS)))
        with suppress(BadInput):
            Baseline(sheets.keep(plan, {}, sheets_kept)[1])


@pytest.mark.parametrize("seed", range(2))
def test_damaged_bytes_give_a_plan_or_a_clear_error(tmp_path, plan, seed):
    chance, exported = random.Random(seed), to_book(plan)
    workbook = write_workbook({"timetable": exported["timetable"]}, PLAN_SHEETS)
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    feed = {p.name: p.read_bytes() for p in write_feed(tmp_path / "feed", ONE).iterdir()}

    def one_damaged(files):
        name = chance.choice(sorted(files))
        return zipped(**files | {name: damaged(files[name], chance)})

    for _ in range(12):
        files = (TIMETABLE.encode(), workbook, write_folder(exported, PLAN_SHEETS))
        for data in (*(damaged(each, chance) for each in files), *map(one_damaged, (parts, feed))):
            (tmp_path / "given").write_bytes(data)
            with suppress(BadInput):
                Baseline(read_plan(tmp_path / "given", TUESDAY))
