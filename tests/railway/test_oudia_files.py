"""Finding and decoding an OuDia file, choosing from it, and telling what is wrong with it."""

import datetime
import zipfile
from zoneinfo import ZoneInfo

import pytest

from rescheduling.railway import oudia
from rescheduling.railway.errors import BadInput
from rescheduling.railway.oudia import document
from rescheduling.railway.sources import Source
from rescheduling.railway.timetable import read_contents, read_plan
from tests.railway.oudia_files import diagram, down, line_with, read, station, text_of, up

GOOD = down("1", "1;800,1;805,1;810/")
SEVERAL = text_of(
    "ABC",
    diagrams=[
        diagram("基準運転時分", down("0", "1;400,1;405/")),
        diagram("平日", GOOD, down("3", "1;900,2,1;908/", Syubetsu=1)),
        diagram("休日", up("2", "1;900,1;905,1;910/", Syubetsu=2)),
    ],
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16"])
@pytest.mark.parametrize("newline", ["\r\n", "\n"])
def test_every_encoding_gives_the_same_plan(encoding, newline):
    text = text_of(["髙岡", "十\\村", "①番\\n町"], GOOD)
    plan = read(text.replace("\r\n", newline).encode(encoding))
    assert plan == read(text)
    assert [each.id for each in plan.stations] == ["髙岡", "十村", "①番 町"]


def test_it_is_found_by_content_in_a_folder_or_a_zip(tmp_path):
    (tmp_path / "read me.txt").write_text("FileType is on the first line")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("inner/diagram.dat", SEVERAL)
    assert read_plan(tmp_path) == read_plan(tmp_path / "all.zip") == read(SEVERAL)
    (tmp_path / "other.csv").write_text(SEVERAL)
    with pytest.raises(BadInput, match=r"several timetables.*diagram\.dat.*other\.csv"):
        read_plan(tmp_path)


def test_other_formats_are_left_to_their_readers():
    assert read(b"train,station,arrival,departure\n") is None
    assert oudia.contents(Source.of("line.oud", b"")) is None


def test_the_contents_list_the_services_and_their_train_types(tmp_path):
    (tmp_path / "line").write_text(SEVERAL)
    found = read_contents(tmp_path / "line")
    assert (found.format, found.diagrams, found.dates) == ("OuDiaSecond", ("平日", "休日"), None)
    colours = {route.id: route.colour for route in found.routes}
    assert colours == {"普通": None, "快速": "#0080ff", "回送": None}


def test_a_diagram_and_train_types_can_be_chosen():
    assert [(t.id, t.empty) for t in read(SEVERAL).trains] == [("1", False), ("3", False)]
    assert [(t.id, t.empty) for t in read(SEVERAL, diagram="休日").trains] == [("2", True)]
    assert [t.id for t in read(SEVERAL, routes=["快速"]).trains] == ["3"]
    with pytest.raises(BadInput, match=r"no diagram '祝日'.*平日, 休日"):
        read(SEVERAL, diagram="祝日")
    with pytest.raises(BadInput, match=r"type '特急'.*普通, 快速"):
        read(SEVERAL, routes=["特急"])


def test_it_runs_on_any_date_and_by_default_today_in_japan():
    assert read(SEVERAL, date=datetime.date(1999, 1, 2)).date == datetime.date(1999, 1, 2)
    before = datetime.datetime.now(ZoneInfo("Asia/Tokyo")).date()
    plan = read(SEVERAL)
    assert before <= plan.date <= datetime.datetime.now(ZoneInfo(plan.timezone)).date()


def test_trains_without_a_number_of_their_own_are_named_by_position():
    cells = "1;{0}00,1;{0}05/".format
    trains = down("", cells(6)), down("7", cells(7)), up("7", cells(8)), up("0712", cells(9))
    plan = read(text_of("AB", down("", ""), *trains))
    names = [(train.id, train.number) for train in plan.trains]
    assert names == [("D2", "D2"), ("D3", "7"), ("U1", "7"), ("0712", "0712")]
    assert not plan.notes


@pytest.mark.parametrize(
    ("cells", "values", "place", "words"),
    [
        ("1;900,1;905,1;910,1;915/", {}, "1;915/", "4 cells for 3 stations; give it one cell"),
        ("1;900,1;975,1;910/", {}, "1;975", "at B '975' is not a time; write"),
        ("1;900,7;905,1;910/", {}, "7;905", "is not a call; write"),
        ("1;900,1;705,1;910/", {}, "1;705", "07:05, cannot follow 09:00; correct"),
        ("1;900,1,1", {}, "1;900", "fewer than two stations; give"),
        ("1;900,1;905/", {"Syubetsu": 9}, "Syubetsu=9", "type is unknown; give"),
        ("1;900,1;905/", {"Canceled": 1}, "Canceled", "cancelled; clear"),
    ],
)
def test_one_bad_train_is_left_out_with_its_line_and_cure(cells, values, place, words):
    text = text_of("ABC", down("9", cells, **values), GOOD)
    plan = read(text)
    assert [train.id for train in plan.trains] == ["1"]
    (note,) = plan.notes
    assert note.startswith(f"line.oud2, line {line_with(text, place)}: train 9 is left out")
    assert words in note


@pytest.mark.parametrize(
    ("train", "words"),
    [
        (down("1", "1;800,1;805,1;810/,"), "empty ones at the end are ignored"),
        (down("1", "1;800,1;806/805,1;810/"), "at B is raised"),
        (down("1", "1;800,1;805,1"), "runs only from A to B"),
        (down("1", "1;800,1;805/", {"0B": "9/1"}), "an operation is ignored"),
    ],
)
def test_a_slip_is_mended_with_a_note(train, words):
    plan = read(text_of("ABC", train))
    assert len(plan.trains) == 1
    assert words in plan.notes[0]


def test_an_unusable_file_gets_all_its_problems_at_once():
    stations = ["A", "B", station("C", BrunchCoreEkiIndex=7)]
    text = text_of(stations, down("1", "1;875,1;905/"), down("3", "1;800"), origin="4am")
    with pytest.raises(BadInput) as refusal:
        read(text)
    places = ("BrunchCore", "KitenJikoku", "Dia.\r", "1;875", "1;800")
    assert [problem.split(":")[0] for problem in str(refusal.value).splitlines()] == [
        f"line.oud2, line {line_with(text, place)}" for place in places
    ]


def test_a_file_that_is_cut_short_is_refused():
    with pytest.raises(BadInput, match="cut short"):
        read(SEVERAL[: SEVERAL.index("休日")])


def test_limits_on_size_and_nesting(monkeypatch):
    with pytest.raises(BadInput, match="nested too deeply"):
        read("FileType=OuDia.1.02\n" + "Rosen.\n" * 5000)
    with pytest.raises(BadInput, match="over 200 tracks"):
        read(text_of(["A", "B", station("C", ["1"] * 201)], GOOD))
    with pytest.raises(BadInput, match="over 200 trains are at A at once"):
        read(text_of("ABC", *[GOOD] * 201))
    monkeypatch.setattr(document, "LARGEST_FILE", 100)
    with pytest.raises(BadInput, match="at most"):
        read(SEVERAL)
