"""The day file: a forecast as plain data, for other programs."""

from collections import defaultdict
from typing import Any

from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast

FORMAT = 1


def day_file(day: Forecast) -> dict[str, Any]:
    plan, runs = day.working.baseline.plan, day.network.movements.runs
    thens: dict[int, dict[str, str]] = defaultdict(dict)
    for rest in day.network.movements.rests:
        thens[rest.before][plan.formations[rest.formation].id] = rest.then
    calls, first, last = _calls(day), day.visits.first.tolist(), day.visits.last.tolist()

    def describe_run(index: int) -> dict[str, Any]:
        train, then = day.working.trains[day.working.train_of(runs[index].first)], thens[index]
        return {
            "train": train.id,
            "number": train.number,
            "formations": list(then),
            "then": then if len(set(then.values())) > 1 else next(iter(then.values())),
            "calls": calls[first[index] : last[index] + 1],
        }

    return {
        "format": FORMAT,
        "date": plan.date.isoformat(),
        "timezone": plan.timezone,
        "stations": [
            {
                "id": station.id,
                "name": station.name.en,
                "tracks": [track.id for track in station.tracks],
                "turnback": station.turnback,
                "stabling": station.stabling,
            }
            for station in plan.stations
        ],
        "formations": [{"id": each.id, "station": each.station} for each in plan.formations],
        "runs": [describe_run(index) for index in range(len(runs))],
    }


def _calls(day: Forecast) -> list[dict[str, Any]]:
    """One for each visit."""
    working, visits, call = day.working, day.visits, day.visits.call
    layout, in_plan = working.layout, len(working.baseline.calls.train)
    line = working.calls.line[call]
    line[visits.last] = NONE
    columns = (
        call,
        working.calls.station[call],
        working.calls.stops[call],
        day.solution.tracks[day.network.stands.of_visit],
        line,
        working.planned.arrival[call],
        working.planned.departure[call],
        day.time[0:-2:2],
        day.time[1:-2:2],
    )
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [
        {
            "station": layout.stations[station].id,
            "stops": stops,
            "track": layout.tracks[track].id,
            "line": None if line == NONE else layout.lines[line].id,
            "planned_arrival": due if call < in_plan else None,
            "planned_departure": due_out if call < in_plan else None,
            "arrival": arrival,
            "departure": departure,
        }
        for call, station, stops, track, line, due, due_out, arrival, departure in rows
    ]
