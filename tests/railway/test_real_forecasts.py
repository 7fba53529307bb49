"""`controlroom forecast` on the real timetables, judged by a referee that shares no code."""

import csv
import json
from datetime import date
from pathlib import Path

import pytest
from typer.testing import CliRunner

from controlroom.cli import app
from controlroom.disruption import disrupted
from rescheduling.railway.timetable import read_plan
from rescheduling.traffic.warnings import list_warnings

_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
_LARGE = 2000  # trains


def cases(table):
    """The GTFS rows of a table. With no table, one empty case lets the test say why it skips."""
    if not (_DATA / table).exists():
        return [None]
    with (_DATA / table).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [
        pytest.param(
            row,
            id="-".join(filter(None, (Path(row["file"]).stem, row["route"], row.get("block")))),
            marks=[pytest.mark.large] if int(row.get("trains", 0)) > _LARGE else [],
        )
        for row in rows
        if row["file"].startswith("gtfs/")
    ]


def forecast(row, *options):
    route = ["--route", row["route"]] if row["route"] else []
    words = ["forecast", str(_DATA / row["file"]), "--date", row["date"], *route, *options]
    result = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.mark.parametrize("row", cases("timetables.tsv"))
def test_an_undisturbed_day_runs_every_train_as_planned(referee, row):
    day = forecast(row)
    assert len({run["train"] for run in day["runs"]}) == int(row["trains"])
    moved = [
        (run["train"], call["station"])
        for run in day["runs"]
        for call in run["calls"]
        if call["arrival"] != call["planned_arrival"]
        or call["departure"] != call["planned_departure"]
    ]
    assert not moved
    assert not referee["judge"](day, day, need_crews=True)["faults"]


@pytest.mark.parametrize("row", cases("timetables.tsv"))
def test_an_undisturbed_day_raises_no_warning(shared, row):
    routes = [row["route"]] if row["route"] else []
    plan = read_plan(_DATA / row["file"], date.fromisoformat(row["date"]), routes)
    assert not list_warnings(disrupted(plan, (), ()))


@pytest.mark.parametrize("row", cases("blockages.tsv"))
def test_a_blockage_is_waited_out_with_a_modest_fleet(referee, row):
    plan, day = forecast(row), forecast(row, "--block", row["block"])
    verdict = referee["judge"](plan, day, referee["Block"].parse(row["block"]))
    assert not verdict["faults"]
    assert verdict["share_run"] == 1
    assert verdict["fleet"] <= 1.2 * int(row["formations"])
