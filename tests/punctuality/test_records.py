import gzip
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from controlroom.cli import app
from rescheduling.punctuality.records import Recorded
from rescheduling.punctuality.tides import read_records, write_records
from rescheduling.railway.errors import BadInput
from tests.punctuality.days import line, read, row, table

ROWS = list(line(3, lambda train, stop, chance: chance.randrange(70), trains=3))


def contents(days):
    return [day.pack() for day in days]


def test_what_is_unsound_is_left_out_and_reported():
    actual = [1000, 1100, 700, 1300, None, 60_000, 1600]
    rows = [row(0, 1, n, f"S{n}", (None, 1000 + 100 * n), (None, t)) for n, t in enumerate(actual)]
    found = read_records("r.csv", table([*rows, "2026-05-01,1,9,S9,,soon,,"]))
    assert found.days[0].known[1::2].tolist() == [True, True, False, True, False, False, True]
    assert sorted(found.notes) == [
        "Left out 1 actual times that run backwards",
        "Left out 1 planned times with no actual time",
        "Left out 1 rows that cannot be used, such as:",
        "Left out 1 times over 30 min early or 4 h late",
        "r.csv, line 9: 'soon' is not a time; write it as 2026-04-03T08:05:00",
    ]


def test_an_export_reads_back_the_same():
    days = read([*ROWS, row(0, "0712", 1, "東京", (0, 9), (5, 9), "2", 7)])
    assert contents(
        read_records("r", write_records(days, "Europe/Paris"), "Europe/Paris").days
    ) == contents(days)
    assert contents(Recorded.unpack(each) for each in contents(days)) == contents(days)


@pytest.mark.parametrize(
    "save",
    [
        gzip.compress,
        lambda data: data.decode().replace(",", ";").upper().encode("utf-16"),
        lambda data: (
            b"Stop visits\n\n" + data.replace(b"T0", b" ").replace(b"2026-05-", b"2026/5/")
        ),
        lambda data: b"\n".join([data.splitlines()[0], *data.splitlines()[:0:-1]]),
    ],
)
def test_files_as_people_save_them_read_the_same(save):
    assert contents(read_records("r", save(table(ROWS))).days) == contents(read(ROWS))


@pytest.mark.parametrize(
    ("date", "time"),
    [("1 May 2026", "May 1, 2026 8:06 AM"), ("46143", "46143.3375"), ("20260501", "0.3375")],
)
def test_dates_and_times_may_be_a_spreadsheets_own(date, time):
    (day,) = read([f'{date},1,1,A,,8:00,,"{time}"'])
    assert (str(day.date), day.delay[1]) == ("2026-05-01", 360)


def test_an_ambiguous_date_is_refused():
    with pytest.raises(
        BadInput, match="line 2: '03/04/2026' could have the day or the month first"
    ):
        read(["03/04/2026,1,1,A,,8:00,,8:01"])


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.integers(0, 3000),
    st.integers(0, 40),
    st.binary(max_size=6) | st.sampled_from([b"9" * 12, b"-", b'"']),
)
def test_a_damaged_file_gives_records_or_a_clear_error(start, cut, put):
    data = table(ROWS)
    try:
        outcome = bool(read_records("r.csv", data[:start] + put + data[start + cut :]).days)
    except BadInput as error:
        outcome = str(error).startswith("r.csv")
    assert outcome


def test_the_commands_print_points_and_errors(tmp_path):
    path = tmp_path / "r.csv"
    path.write_bytes(table(line(6, lambda train, stop, chance: 150 * (stop == "D"))))

    def run(*words):
        return CliRunner().invoke(app, [words[0], str(path), *words[1:]])

    best = json.loads(run("propagation", "--json").stdout)["points"][0]
    assert (best["stop"], best["event"], best["days"]) == ("D", "departure", 6)
    assert best["dps"] >= best["mdps"]
    assert "departure at D" in run("propagation").stdout
    scored = json.loads(run("backtest", "--from", "2026-05-05", "--json").stdout)
    assert scored["mae_s"] < scored["persistence_mae_s"] / 2
    assert "covers 2026-05-01 to 2026-05-06" in str(
        run("backtest", "--from", "2026-01-01").exception
    )
