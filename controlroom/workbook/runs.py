"""The crew duties of TODS, which calls them runs, and the people on them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from controlroom.workbook.reading import Reader, read_name, read_time
from crew.given import GivenCrews, GivenDuty, Stage
from crew.roster import Task
from rescheduling.railway.errors import BadInput
from rescheduling.railway.gtfs.calendar import Calendar
from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.tables import number
from rescheduling.railway.tods.dated import dated_rows
from rescheduling.railway.tods.supplements import Supplemented

_REQUIRED = ("service_id", "run_id", "event_sequence", "start_time", "end_time")
_PLACES = ("start_location", "end_location", "start_mid_trip", "end_mid_trip")
_OPTIONAL = ("job_type", "event_type", "trip_id", *_PLACES)
# TODS has no vocabulary for jobs and events, so they are known by their usual words.
_CONDUCTOR = re.compile(r"conduct|guard|train manager|車掌", re.IGNORECASE)
_DRIVER = re.compile(r"driv|operator|engineer|motorman|運転士", re.IGNORECASE)
_RIDE = re.compile(r"\brid(e|ing)\b|as (a )?passenger|\btravel|cushion|便乗|添乗", re.IGNORECASE)
_TAXI = re.compile(r"taxi|walk|タクシー|徒歩", re.IGNORECASE)
_STANDBY = re.compile(r"stand.?by|reserve|spare|extra.?board|予備", re.IGNORECASE)
_AT_THE_END = 2  # of start_mid_trip and end_mid_trip


class _Event(NamedTuple):
    sequence: int
    starts: int
    ends: int
    row: Row


def read_runs(reader: Reader, tods: Supplemented) -> GivenCrews:
    """Those of the plan's date. Work on routes that were not chosen is passed over."""
    runs = _runs(reader, tods)
    feed = Feed(tods)
    calendar = Calendar(feed, Counter(service for service, _ in runs))
    for problem in feed.problems:
        reader.problems.add("", problem)
    for service in calendar.unlisted():
        place = next(events[0].row for key, events in runs.items() if key[0] == service)
        reader.problems.add(place, f"service {service!r} has no dates", "list it in calendar.txt")
    services = calendar.services(reader.plan.date)
    today = {key: events for key, events in runs.items() if key[0] in services}
    uses = Counter(run for _, run in today)
    names = {(s, run): run if uses[run] == 1 else f"{run} ({s})"[:100] for s, run in today}
    ours = {name for t in reader.plan.trains for name in (t.id, t.id.rpartition("@")[0])}
    routes = {tods.trips[trip]["route_id"] for trip in ours if trip in tods.trips}
    others = {t for t, row in tods.trips.items() if row["route_id"] not in routes} - ours
    # Where two runs work one train, a run that is plainly the driver's has it.
    order = sorted(
        today, key=lambda key: not any(_DRIVER.search(e.row["job_type"]) for e in today[key])
    )
    duties = [d for key in order for d in _duty(reader, names[key], today[key], others)]
    people = []
    table, columns = tods.own("employee_run_dates"), ["service_id", "run_id", "employee_id"]
    for date, (service, run, employee) in dated_rows(table, columns, (), reader.problems):
        if date == reader.plan.date and (service, run) in names:
            people.append((names[service, run], employee))
        elif date == reader.plan.date:
            problem = f"{employee} is left out, as run {run} of {service} is not worked on {date}"
            reader.notes.append(table.describe(problem, "check the run and its service"))
    return GivenCrews(tuple(duties), people=tuple(dict.fromkeys(people)))


def _runs(reader: Reader, tods: Supplemented) -> dict[tuple[str, str], list[_Event]]:
    table, runs = tods.own("run_events"), defaultdict[tuple[str, str], list[_Event]](list)
    with reader.problems.at():
        for values in table.rows(_REQUIRED, _OPTIONAL):
            row = Row(dict(zip((*_REQUIRED, *_OPTIONAL), values, strict=True)), table.where)
            if blank := [column for column in _REQUIRED if not row[column]]:
                reader.problems.add(row, f"it has no {' or '.join(blank)}", "fill it in")
            name = reader.cell(row, "run_id", read_name)
            sequence = reader.cell(row, "event_sequence", lambda c: cells.read_whole(c, 10**9))
            starts, ends = (reader.cell(row, each, read_time) for each in _REQUIRED[3:])
            if blank or not name or sequence is None or starts is None or ends is None:
                continue
            if ends < starts:
                cure = "write times after midnight as 25:10:00"
                reader.problems.add(row, "it ends before it starts", cure)
            runs[row["service_id"], name].append(_Event(sequence, starts, ends, row))
    return {key: sorted(events, key=lambda event: event[:3]) for key, events in runs.items()}


def _task(job: str) -> Task:
    return "conduct" if _CONDUCTOR.search(job) else "drive"


def _duty(reader: Reader, name: str, events: list[_Event], others: set[str]) -> Iterator[GivenDuty]:
    def station(event: _Event, end: str) -> str:
        if not (event.row["trip_id"] and number(event.row[f"{end}_mid_trip"]) == _AT_THE_END):
            with suppress(BadInput):
                return reader.station(event.row[f"{end}_location"])
        return ""

    trips = [event for event in events if event.row["trip_id"]]
    worked = [event for event in trips if not _RIDE.search(event.row["event_type"])]
    task = Counter(_task(e.row["job_type"]) for e in worked or events).most_common(1)[0][0]
    stages = []
    for event in events:
        row, ends = event.row, (station(event, "start"), station(event, "end"))
        if row["trip_id"] and row["trip_id"] not in others:
            works = event in worked and _task(row["job_type"]) == task
            if event in worked and not works:
                problem = f"run {name} changes its job, so it is taken to ride {row['trip_id']}"
                reader.notes.append(f"{row.where}: {problem}; give each job a run of its own")
            times = event.starts, event.ends
            stages.append(
                Stage("work" if works else "ride", row["trip_id"], *ends, *times, place=row.where)
            )
        elif not row["trip_id"] and _TAXI.search(row["event_type"]) and all(ends):
            stages.append(Stage("taxi", "", *ends, event.starts, place=row.where))
    aboard = any(stage.activity != "taxi" for stage in stages)
    first, last = events[0], events[-1]
    start, end = station(first, "start"), station(last, "end")
    standby = any(_STANDBY.search(event.row["event_type"]) for event in events)
    if not trips and not standby:
        problem = f"run {name} is left out, as it has no trip"
        reader.notes.append(f"{first.row.where}: {problem}; give each train it works a trip_id")
    elif aboard or (start and not trips):
        yield GivenDuty(
            name,
            task,
            tuple(stages),
            start=start,
            end=end,
            # A run that begins with a train has not said when its crew signs on.
            sign_on=None if first.row["trip_id"] else min(event.starts for event in events),
            sign_off=None if last.row["trip_id"] else max(event.ends for event in events),
            place=first.row.where,
        )
