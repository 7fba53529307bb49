import random
from contextlib import suppress

import pytest

from controlroom.workbook.export import Whole
from controlroom.workbook.own import Files, Own
from rescheduling.railway.errors import BadInput
from rescheduling.railway.sheets.book import Row
from rolling_stock.checks import Stock
from rolling_stock.monitor import monitor
from tests.drawn import coast
from tests.traffic.desk import Desk
from tests.workbook.railways import TODS, bare_feed, own_of, tods_feed, worked

JUNK = ("", "x", "-1", "0", "1", "25:61", "03/04/2026", "1e999", "1.250", "A", "F1", "taxi", '=1;"')


@pytest.fixture(scope="module")
def derived():
    return Own(coast(laps=2), Files({}))


@pytest.fixture(scope="module")
def book(derived):
    return Whole.of(derived).upper_book()


def sheet(header, *rows):
    columns = header.split(",")
    cells = (dict(zip(columns, row.split(","), strict=True)) for row in rows)
    return [Row(each, f"row {n}") for n, each in enumerate(cells, 2)]


def test_all_that_was_derived_reads_back_with_nothing_lost(derived, book):
    again = Own(derived.plan, Files(book))
    again.check()
    assert again.notes() == []
    for part in ("duties", "bases", "reliefs", "rules"):
        assert getattr(again.roster, part) == getattr(derived.roster, part)
    for part in ("units", "workings", "limits"):
        assert getattr(again.fleet, part) == getattr(derived.fleet, part)
    assert not again.roster.derived
    assert Whole.of(again).upper_book() == book


@pytest.mark.parametrize("output", ["line.xlsx", "line", "line.zip --japanese"])
def test_an_export_is_a_timetable_that_brings_its_duties(tmp_path, command, output):
    feed, (name, *options) = tods_feed(tmp_path / "feed"), output.split()
    command("export", feed, "--output", tmp_path / name, *options)
    assert command("forecast", tmp_path / name, "--json") == command("forecast", feed, "--json")


def test_an_export_overwrites_no_folder(tmp_path, command):
    feed = bare_feed(tmp_path / "feed")
    assert "is not empty" in command("export", feed, "--output", tmp_path, code=2)[1]


def test_a_table_of_duties_needs_only_names_and_trains(tmp_path, command):
    rows = ["1,A,,08:00", "1,B,08:05,", "2,B,,08:20", "2,A,08:25,"]
    (tmp_path / "timetable.csv").write_text("\n".join(["train,station,arrival,departure", *rows]))
    (tmp_path / "duties.csv").write_text("行路;列車\n0712;１\n;2.0\n", encoding="cp932")
    assert worked(command("forecast", tmp_path, "--json")[0]) == {"0712": ["1", "2"]}


def test_given_rules_are_not_eased_and_their_breaches_are_told(derived):
    book = {
        "duties": sheet("duty,sign_on,train", "D,07:58,1", ",,2"),
        "labour_rules": sheet("labour_rule,value", "prepare,10"),
    }
    assert "D will miss 1 at A by 8 min" in Own(derived.plan, Files(book)).notes()[-1]


def test_a_roster_that_does_not_go_round_is_reported_and_not_used(derived, book):
    rows = [Row(row.cells | {"next": "W1"}, "roster, row 2") for row in book["roster"]]
    fleet = Own(derived.plan, Files({"roster": rows})).fleet
    assert fleet.workings == derived.fleet.workings
    assert "W1 is the next of 7 workings" in fleet.notes[0]


def test_damaged_sheets_give_a_railway_or_a_clear_error(derived, book):
    dice, accepted = random.Random(1), 0
    for _ in range(90):
        name = dice.choice([name for name, rows in book.items() if rows])
        rows = [Row(dict(row.cells), "row") for row in book[name]]
        for row in dice.choices(rows, k=dice.randint(1, 2)):
            column = dice.choice(list(row.cells))
            row.cells[column] = dice.choice([dice.choice(JUNK), dice.choice(rows)[column]])
        own = Own(derived.plan, Files({name: rows}))
        # An opening day takes what it can even of a sheet that would be refused.
        if name in ("duties", "bases", "labour_rules"):
            assert own.roster.duties
        else:
            assert monitor(Stock(Desk(own.typed, "00:00").day, own.fleet)).formations
        with suppress(BadInput):
            own.check()
            accepted += 1
    assert 0 < accepted < 90


def test_damaged_tods_files_give_a_railway_or_a_clear_error(tmp_path):
    dice, accepted = random.Random(2), 0
    for _ in range(40):
        name = dice.choice(list(TODS))
        rows = [line.split(",") for line in TODS[name]]
        for row in dice.choices(rows, k=2):
            row[dice.randrange(len(row))] = dice.choice([*JUNK, *dice.choice(rows)])
        with suppress(BadInput):
            own = own_of(tods_feed(tmp_path, **{name: [",".join(row) for row in rows]}))
            accepted += bool(own.roster.duties and own.fleet.units)
    assert 0 < accepted < 40
