"""A small feed with TODS files, and the command line.

    G ─ A ═══ B ═══ C      G is a garage that only TODS knows.

Vehicle V1 pulls out, works 1 and 2, and pulls back. V2 works 3 and 4, and V3 is spare.
"""

import json
import sys

import pytest

from controlroom import cli
from controlroom.workbook.own import Own
from tests.railway.feeds import TUESDAY, write_feed

TRAINS = {
    "1": "A 08:00, B 08:05, C 08:10",
    "2": "C 08:20, B 08:25, A 08:30",
    "3": "A 08:40, B 08:45, C 08:50",
    "4": "C 09:00, B 09:05, A 09:10",
}
EVENTS = (
    "service_id,run_id,event_sequence,job_type,event_type,trip_id,"
    "start_location,start_time,end_location,end_time"
)
TODS = {
    "stops_supplement": ["stop_id,TODS_location_type", "G,garage"],
    "routes_supplement": ["route_id,route_long_name", "moves,Empty moves"],
    "trips_supplement": [
        "route_id, service_id, trip_id, block_id, TODS_trip_type",
        "moves,S,out,b1,pull-out",
        "",
        "moves,S,back,b1,pull-back",
    ],
    "stop_times_supplement": [
        "trip_id,stop_id,arrival_time",
        *("out,G,07:45", "out,A,07:50", "back,A,08:45", "back,G,08:50"),
    ],
    "vehicles": ["vehicle_id", "V1", "V2", "V3"],
    "vehicle_assignments": [
        "date,block_id,vehicle_id",
        *("20260602,b1,V1", "20260602,b2,V2", "20260603,b1,V3", "20260603,b2,V2"),
    ],
    "run_events": [
        EVENTS,
        "S,10,1,Operator,Report,,G,07:25,G,07:45",
        "S,10,2,Operator,Pull-out,out,G,07:45,A,07:50",
        "S,10,4,Operator,Operator,2,C,08:20,A,08:30",
        "S,10,3,Operator,Operator,1,A,08:00,C,08:10",
        "S,10,5,Operator,Pull-back,back,A,08:45,G,08:50",
        "S,20,1,Operator,Operator,3,A,08:40,C,08:50",
        "S,20,2,Operator,Operator,4,C,09:00,A,09:10",
        "S,R,1,Operator,Standby,,A,07:00,A,12:00",
    ],
    "employee_run_dates": [
        "date,service_id,run_id,employee_id",
        *("20260602,S,10,0712", "20260602,S,20,e2", "20260603,S,10,e2"),
    ],
}


def bare_feed(folder, trains=TRAINS):
    return write_feed(folder, trains)


def tods_feed(folder, **tables):
    blocks = {"1": "b1", "2": "b1", "3": "b2", "4": "b2"}
    return write_feed(folder, TRAINS, blocks=blocks, **TODS | tables)


def own_of(path, *routes):
    return Own.read(path, TUESDAY, routes, "")


def worked(day):
    """Each duty of a day file, with the trains that it works."""
    return {
        duty["id"]: [day["runs"][g["run"]]["train"] for g in duty["legs"] if g["task"] != "ride"]
        for duty in day["duties"]
    }


@pytest.fixture
def command(monkeypatch, capsys):
    def run(*words, code=0):
        monkeypatch.setattr(sys, "argv", ["", *map(str, words), "--date", "2026-06-02"])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        out, err = capsys.readouterr()
        assert stopped.value.code == code, err
        return json.loads(out) if "--json" in words and not code else out, err

    return run
