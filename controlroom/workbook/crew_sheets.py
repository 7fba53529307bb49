"""The sheets of duties, bases and labour rules."""

from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from typing import Any

import msgspec

from controlroom.workbook.reading import Reader, one_of, read_name, read_time
from crew.given import Activity, GivenBase, GivenDuty, Stage
from crew.roster import Duty, LabourRules, Roster, Task, Taxi
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, MINUTE, parse_clock
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.traffic.baseline import Baseline

_TASKS: dict[str, Task] = {
    "driver drive 運転士": "drive",
    "conductor conduct guard 車掌": "conduct",
}
_ACTIVITIES: dict[str, Activity] = {
    "work drive conduct 乗務": "work",
    "ride 便乗": "ride",
    "taxi walk タクシー 徒歩": "taxi",
}
_KINDS = {"base 乗務員区": True, "relief 交代駅": False}
_STAGE = ("activity", "train", "number", "from", "to", "departure", "arrival")
_MOST_STAGES = 200

Cells = dict[str, str]


def read_duties(reader: Reader, rows: list[Row]) -> tuple[GivenDuty, ...]:
    """A row with no duty goes on with the one above. A duty's details may be on any of its rows."""
    details: dict[str, tuple[str, Callable[[str], Any]]] = {
        "task": ("task", one_of(_TASKS)),
        "base": ("base", reader.station),
        "starts_at": ("start", reader.station),
        "ends_at": ("end", reader.station),
        "sign_on": ("sign_on", read_time),
        "sign_off": ("sign_off", read_time),
        "reserve": ("reserve", cells.read_answer),
        "resumes": ("resumes", read_name),
    }
    fields: dict[str, dict[str, Any]] = {}
    stages: dict[str, list[Stage]] = {}
    name = ""
    for row in rows:
        name = reader.name(row, "duty") if row["duty"] or not name else name
        own = fields.setdefault(name, {"place": row.where})
        for column, (field, read) in details.items():
            value = reader.cell(row, column, read)
            if value is not None and own.setdefault(field, value) != value:
                problem = f"duty {name} has another {column} on an earlier row"
                reader.problems.add(row, problem, "give it once, or give each duty its own name")
        stages.setdefault(name, []).extend(_stage(reader, row))
    fields.pop("", None)
    for own in fields.values():
        own.setdefault("task", "drive")
    duties = (GivenDuty(name, stages=tuple(stages[name]), **own) for name, own in fields.items())
    return tuple(_checked(reader, duty, fields.keys()) for duty in duties)


def _stage(reader: Reader, row: Row) -> Iterator[Stage]:
    if not any(row[column] for column in _STAGE):
        return
    before = len(reader.problems)
    activity = reader.cell(row, "activity", one_of(_ACTIVITIES)) or "work"
    origin, destination = (reader.cell(row, end, reader.station) or "" for end in ("from", "to"))
    departs, arrives = (reader.cell(row, each, read_time) for each in ("departure", "arrival"))
    train = row["train"] or row["number"]
    if activity == "taxi" and not row["to"]:
        reader.problems.add(row, "the taxi goes nowhere", "give a station under to")
    elif activity != "taxi" and not train:
        reader.problems.add(row, "it has no train", "give one, or the activity taxi")
    elif len(reader.problems) == before:
        origin = origin or (destination if activity == "taxi" else "")
        times = departs, arrives
        yield Stage(activity, train, origin, destination, *times, row["number"], row.where)


def _checked(reader: Reader, duty: GivenDuty, names: Container[str]) -> GivenDuty:
    def wrong(problem: str, cure: str) -> None:
        reader.problems.add(duty.place, f"duty {duty.id} {problem}", cure)

    if duty.sign_on is not None and duty.sign_off is not None and duty.sign_off < duty.sign_on:
        if duty.sign_off + DAY - duty.sign_on < DAY * 2 // 3:
            return _checked(reader, replace(duty, sign_off=duty.sign_off + DAY), names)
        wrong("signs off before it signs on", "write times after midnight as 25:10")
        duty = replace(duty, sign_off=None)
    if duty.resumes and (duty.resumes not in names or duty.resumes == duty.id):
        wrong(f"cannot resume as {duty.resumes}", "name the duty that its crew works next morning")
        duty = replace(duty, resumes="")
    if len(duty.stages) > _MOST_STAGES:
        wrong(f"has more than {_MOST_STAGES} rows", "give each duty its own name")
    return replace(duty, stages=duty.stages[:_MOST_STAGES])


def duty_rows(baseline: Baseline, roster: Roster) -> Iterator[Cells]:
    for duty in roster.duties:
        first, *rest = [*stage_rows(baseline, duty)] or [{}]
        yield first | {
            "duty": duty.id,
            "task": "driver" if duty.task == "drive" else "conductor",
            "base": duty.base,
            "sign_on": cells.time(duty.sign_on),
            "sign_off": cells.time(duty.sign_off),
            "starts_at": duty.start * (duty.start != duty.base),
            "ends_at": duty.end * (duty.end != duty.base),
            "reserve": "yes" * duty.reserve,
            "resumes": duty.resumes,
        }
        yield from (row | {"duty": duty.id} for row in rest)


def stage_rows(baseline: Baseline, duty: Duty) -> Iterator[Cells]:
    calls, stations = baseline.calls, baseline.layout.stations
    for leg in duty.legs:
        if isinstance(leg, Taxi):
            since = cells.time(leg.since) if leg.since else ""
            yield {
                "activity": "taxi",
                "from": leg.origin,
                "to": leg.destination,
                "departure": since,
            }
            continue
        train = baseline.plan.trains[calls.train.item(leg.first)]
        yield {
            "activity": "ride" if leg.rides else "work",
            "train": train.id,
            "number": train.number,
            "from": stations[calls.station.item(leg.first)].id,
            "departure": cells.time(calls.departure.item(leg.first)),
            "to": stations[calls.station.item(leg.last)].id,
            "arrival": cells.time(calls.arrival.item(leg.last)),
        }


def read_bases(reader: Reader, rows: list[Row]) -> tuple[tuple[GivenBase, ...], frozenset[str]]:
    """The bases, and the other stations at which crews change."""
    bases: dict[str, GivenBase] = {}
    reliefs: set[str] = set()
    for row in rows:
        station = reader.name(row, "place") and reader.cell(row, "place", reader.station)
        known = set()
        for each in reader.cell(row, "knows", cells.read_list) or ():
            with reader.problems.at(f"{row.where}, knows"):
                known.add(reader.station(each))
        types = frozenset(reader.cell(row, "types", cells.read_list) or ())
        is_base = reader.cell(row, "kind", one_of(_KINDS)) is not False
        if station and station in {*bases, *reliefs}:
            reader.problems.add(row, f"{station} is listed twice", "remove one row")
        elif station and is_base:
            bases[station] = GivenBase(station, frozenset(known), types)
        elif station:
            reliefs.add(station)
    return tuple(bases.values()), frozenset(reliefs)


def base_rows(baseline: Baseline, roster: Roster) -> Iterator[Cells]:
    order = baseline.layout.station_index.__getitem__
    for base in roster.bases:
        yield {
            "place": base.station,
            "kind": "base",
            "knows": cells.joined(sorted(base.routes, key=order)),
            "types": cells.joined(sorted(base.types - {""})),
        }
    reliefs = roster.reliefs - {base.station for base in roster.bases}
    yield from ({"place": each, "kind": "relief"} for each in sorted(reliefs, key=order))


def read_rules(reader: Reader, rows: list[Row]) -> LabourRules | None:
    return reader.settings(rows, "labour_rule", LabourRules(), _rule)


def _rule(name: str, cell: str) -> object:
    if name == "conductors":
        return cells.read_answer(cell)
    if name == "taxi_kmh":
        return cells.read_whole(cell, 120)
    if ":" in cells.plain(cell):
        return parse_clock(cell)
    try:
        return round(MINUTE * cells.read_decimal(cell, 0, DAY // MINUTE))
    except BadInput:
        raise BadInput(f"{cell!r} is not a length of time; give minutes, or 5:30") from None


def rule_rows(rules: LabourRules) -> Iterator[Cells]:
    for name, value in msgspec.structs.asdict(rules).items():
        if isinstance(value, bool):
            written = cells.answer(value)
        else:
            written = str(value) if name == "taxi_kmh" else cells.time(value)
        yield {"labour_rule": name, "value": written}
