import json
import subprocess
import sys

import pytest

pytestmark = pytest.mark.large

RAILWAYS = [
    "gtfs/caltrain-2023.zip --date 2023-09-26",
    "gtfs/jr-east.zip --date 2026-06-02 --route 12",
    "oudia/sample-small.oud2 --date 2026-06-02",
]


def run(*words):
    command = [sys.executable, "-m", "controlroom", *map(str, words)]
    done = subprocess.run(command, capture_output=True, check=False, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("railway", RAILWAYS)
def test_exports_read_back(shared, referee, tmp_path, railway):
    file, *options = railway.split()
    source, date = [shared / "data" / file, *options], options[:2]
    plan = json.loads(run("forecast", *source, "--json").stdout)
    run("export", *source, "--output", tmp_path / "sheets")
    again = json.loads(run("forecast", tmp_path / "sheets", *date, "--json").stdout)
    assert again | {"duties": [each | {"derived": True} for each in again["duties"]]} == plan

    run("export", *source, "--tods", "--output", tmp_path / "tods.zip")
    again = json.loads(run("forecast", tmp_path / "tods.zip", *date, "--json").stdout)
    assert referee["judge"](again, again, need_crews=True)["faults"] == []
    assert {each["train"] for each in again["runs"]} == {each["train"] for each in plan["runs"]}
    assert {each["id"] for each in again["duties"]} >= {each["id"] for each in plan["duties"]}
    assert {f["id"] for f in again["formations"]} >= {f["id"] for f in plan["formations"]}
