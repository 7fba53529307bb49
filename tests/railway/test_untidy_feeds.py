"""Feeds that a spreadsheet, a data frame or a slip of the hand has been at."""

import pytest

from rescheduling.railway.errors import BadInput
from rescheduling.railway.tables import Table
from tests.railway.feeds import WEEK, plan_of, station

ONE = {"1": "A 10:00, B 10:10"}
TWO = {**ONE, "2": "B 11:00, A 11:10"}
TRIPS = "route_id,service_id,trip_id"


@pytest.mark.parametrize(
    ("tables", "note"),
    [
        ({"trips": [TRIPS, "R,S,1", "R,s,2"]}, "the trains of service 's' are left out; list it"),
        ({"trips": [TRIPS, "R,S,1", "r,S,2"]}, "line 3: train 2 is left out, as route 'r' is not"),
        ({"routes": ["route_id,route_type", "R,2", "Q,rail"]}, "line 3: route Q is left out"),
    ],
)
def test_no_train_is_lost_in_silence(tmp_path, tables, note):
    plan = plan_of(tmp_path, TWO, route_of={"2": "Q"}, **tables)
    assert [train.id for train in plan.trains] == ["1"]
    assert note in plan.notes[0]


def test_whole_numbers_may_end_in_point_nought(tmp_path):
    plan = plan_of(
        tmp_path,
        ONE,
        calendar=[WEEK, "S,1.0,1.0,1.0,1.0,1.0,0.0,0.0,20260101.0,20261231.0"],
        stops=["stop_id,platform_code", "A,3.0", "B,"],
        trips=[f"{TRIPS},trip_short_name", "R,S,1,100.0"],
    )
    assert (plan.trains[0].number, plan.trains[0].calls[0].track) == ("100", "3")


@pytest.mark.parametrize("name", ['"Aoba\nEast"', "Aoba\tEast", "Aoba\xa0East", "Aoba East\0\0"])
def test_a_name_is_one_plain_line(tmp_path, name):
    plan = plan_of(tmp_path, ONE, stops=["stop_id,stop_name", f"A\0,{name}", "B,B"])
    assert station(plan, "A").name.en == "Aoba East"


def test_a_headway_with_a_thousands_separator_is_refused(tmp_path):
    rows = ["trip_id,start_time,end_time,headway_secs", "1,8:00:00,8:30:00,1.800"]
    with pytest.raises(BadInput, match=r"'1\.800' is not a headway"):
        plan_of(tmp_path, ONE, frequencies=rows)


def test_a_stray_byte_spoils_only_its_own_name():
    data = "stop_id\n御茶ノ水\n水道橋\n飯田橋\nCaf".encode() + b"\xe9"
    names = [name for (name,) in Table("stops.txt", data).rows(["stop_id"])]
    assert names == ["御茶ノ水", "水道橋", "飯田橋", "Caf\ufffd"]
