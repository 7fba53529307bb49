import io
import json
import sys

import pytest

from controlroom import cli
from tests.railway.feeds import write_feed

TRAINS = {"1": "A 08:00, B 08:05, C 08:10", "2": "C 08:20, B 08:25, A 08:30"}


@pytest.fixture
def forecast(tmp_path, monkeypatch, capsys):
    def run(*options, command="forecast"):
        feed = str(write_feed(tmp_path, TRAINS))
        monkeypatch.setattr(sys, "argv", ["", command, feed, "--date", "2026-06-02", *options])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, *capsys.readouterr()

    return run


def test_json_is_the_day_file_and_nothing_else(forecast):
    code, out, _ = forecast("--block", "B,C,08:02,08:15", "--json")
    call = json.loads(out)["runs"][0]["calls"][1]
    assert (code, call["planned_departure"], call["departure"]) == (0, 29100, 29700)


def test_people_get_a_summary_with_the_cause(forecast):
    assert "Every train runs as planned." in forecast()[1]
    assert "1 delayed at A" in forecast("--delay", "1,a,20")[1]


def test_a_terminal_that_has_only_ascii_still_gets_the_summary(forecast, monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    assert forecast("--block", "B,C,08:02,08:15")[0] == 0
    assert b"B?C blocked" in terminal.buffer.getvalue()


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (("--delay", "1,A"), "write it as TRAIN,STATION,MINUTES"),
        (("--delay", "1,A,nan"), "give the minutes"),
        (("--delay", "1,A,-5"), "give the minutes"),
        (("--delay", "1,C,5"), "1 ends at C"),
        (("--delay", "1,A#2,5"), "no visit 2"),
        (("--block", "A,Z,08:00,09:00"), "no station Z"),
        (("--block", "A,B,09:00,08:00"), "must be after the start"),
        (("--block", "A,B,8am,09:00"), "write it as 08:05"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(forecast, options, cure):
    code, out, err = forecast(*options)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cure in err


def test_a_proposal_has_its_orders_and_duties(forecast):
    options = "--block", "B,C,08:01,08:30", "--seconds", "0"
    code, out, _ = forecast(*options, "--json", command="propose")
    day = json.loads(out)
    assert (code, day["format"], type(day["orders"])) == (0, 1, list)
    assert day["first_plan_s"] <= day["seconds"]
    assert any(leg["task"] == "drive" for duty in day["duties"] for leg in duty["legs"])
    assert "Just wait: " in forecast(*options, command="propose")[1]


def test_a_proposal_needs_a_disruption_and_sound_patterns(forecast, tmp_path):
    assert "--block or --delay" in forecast(command="propose")[2]
    (patterns := tmp_path / "plans.txt").write_text("when A to C is shut\nturn all at Z", "utf-16")
    code, _, said = forecast("--delay", "1,A,9", "--patterns", str(patterns), command="propose")
    assert code == 2
    assert "plans.txt, line 2" in said
