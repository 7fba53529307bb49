"""The sheets that desks can edit too: recovery patterns, shunting patterns and demand."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import msgspec

from controlroom.workbook.reading import Reader, convert, one_of
from rescheduling.passengers.demand import ALL_DAY, HOURS, Journeys, estimate
from rescheduling.passengers.settings import Settings
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import HOUR, parse_clock
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.tables import count, number
from rescheduling.recovery.patterns import read_patterns
from rescheduling.shunting.patterns import (
    NO_TRAIN,
    Patterns,
    RoutePattern,
    TrackPattern,
    derive_patterns,
    faults,
)
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic.baseline import Baseline

_LISTS = {"track 着発番線": "tracks", "route 入換経路": "routes", "limits 上限": "limits"}
_SHAPES: dict[str, type[TrackPattern | RoutePattern]] = {
    "tracks": TrackPattern,
    "routes": RoutePattern,
}
_LIMITS = ("threshold", "most_moved")
_NUMBERS = ("priority", "penalty", "seconds", *_LIMITS)
_MOST_PASSENGERS = 10**8

Cells = dict[str, str]


def read_recovery(reader: Reader, rows: list[Row]) -> str:
    lines = [(row, line) for row in rows for line in row["sentence"].splitlines()]
    text = "\n".join(line for _, line in lines)
    for fault in read_patterns(text, reader.day.working)[1] if text else ():
        reader.problems.add(lines[fault.line - 1][0], fault.why.en)
    return text


def recovery_rows(text: str) -> Iterator[Cells]:
    return ({"sentence": line.strip()} for line in text.splitlines() if line.strip())


def read_shunting(reader: Reader, rows: list[Row]) -> dict[str, Patterns]:
    """The rows of a station are all of its patterns."""
    fields: dict[str, dict[str, Any]] = {}
    places: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        station = reader.name(row, "station") and reader.cell(row, "station", reader.station)
        name = reader.name(row, "list") and reader.cell(row, "list", one_of(_LISTS))
        if not (station and name):
            continue
        own = fields.setdefault(station, {"tracks": (), "routes": ()})
        columns = _LIMITS if name == "limits" else _SHAPES[name].__struct_fields__
        places.setdefault((station, ""), [row])
        with reader.problems.at(row):
            values = {c: _value(reader, c, row[c]) for c in columns if row[c]}
            if name == "limits":
                convert({"tracks": (), "routes": ()} | values, Patterns)
                own |= values
            else:
                own[name] += (convert(values, _SHAPES[name]),)
                places.setdefault((station, name), []).append(row)
    found: dict[str, Patterns] = {}
    for station, own in fields.items():
        baseline, before = reader.day.working.baseline, len(reader.problems)
        with reader.problems.at(places[station, ""][0]):
            if not baseline.layout.station(station).stabling:
                raise BadInput(f"{station} has no sidings; remove its rows")
            patterns = convert(msgspec.to_builtins(own), Patterns)
            yard = yard_of(baseline, baseline.layout.station_index[station])
            for name, index, why in faults(baseline, yard, patterns):
                reader.problems.add(places[station, name][index], why.en, "correct or remove it")
            found |= {station: patterns} if len(reader.problems) == before else {}
    return found


def _value(reader: Reader, column: str, cell: str) -> object:
    if column in _NUMBERS:
        return cells.read_whole(cell, 9999)
    if column in ("arrives_from", "departs_to"):
        return cell if cell == NO_TRAIN else reader.station(cell)
    if column in ("coupling", "same_train"):
        return cells.answer(cells.read_answer(cell))
    return cells.read_answer(cell) if column == "shunt" else cells.narrow(cell)


def shunting_rows(baseline: Baseline, saved: Mapping[str, Patterns]) -> Iterator[Cells]:
    def written(value: object) -> str:
        return cells.answer(value) if isinstance(value, bool) else str(value)

    for index, station in enumerate(baseline.layout.stations):
        if station.stabling:
            own = saved.get(station.id) or derive_patterns(baseline, yard_of(baseline, index))
            rows = [("limits", {name: getattr(own, name) for name in _LIMITS})]
            rows += [("track", msgspec.structs.asdict(each)) for each in own.tracks]
            rows += [("route", msgspec.structs.asdict(each)) for each in own.routes]
            for name, row in rows:
                yield {"station": station.id, "list": name} | {c: written(row[c]) for c in row}


def read_journeys(reader: Reader, rows: list[Row]) -> Journeys:
    """A station that the railway does not have only loses its own journeys."""
    journeys, known = Journeys([], [], [], []), dict[str, str | None]()
    decimals = any("." in row["passengers"][-3:] for row in rows)
    for row in rows:
        for cell in {row["origin"], row["destination"]} - known.keys():
            try:
                known[cell] = reader.station(cell)
            except BadInput as error:
                known[cell] = None
                reader.notes.append(f"{row.where}: its journeys are left out, as {error}")
        hour = reader.cell(row, "hour", _hour)
        passengers = reader.cell(row, "passengers", lambda cell: _passengers(cell, decimals))
        origin, destination = known[row["origin"]], known[row["destination"]]
        if origin and destination and origin != destination and passengers:
            journeys.origins.append(origin)
            journeys.destinations.append(destination)
            journeys.hours.append(ALL_DAY if hour is None else hour)
            journeys.passengers.append(passengers)
    if rows and not journeys.passengers:
        problem = "no row is a journey between two of this railway's stations"
        reader.problems.add(rows[0], problem, "correct the rows, or leave only the header")
    return journeys


def _passengers(cell: str, decimals: bool) -> float:
    if not decimals and cell[-4:-3] == ".":
        return cells.read_whole(cell, _MOST_PASSENGERS)  # it refuses 1.250 as ambiguous
    value = count(cell)
    if value is None or not 0 <= value <= _MOST_PASSENGERS:
        raise BadInput(f"{cell!r} is not a number of passengers; give 0 or more")
    return value


def _hour(cell: str) -> int:
    hour = number(cell)
    with suppress(BadInput):
        hour = parse_clock(cell) // HOUR
    if hour is None or not 0 <= hour < HOURS or hour != int(hour):
        raise BadInput(f"{cell!r} is not an hour of the day; write it as 8 or 08:00")
    return int(hour)


def journey_rows(baseline: Baseline, given: Journeys | None, settings: Settings) -> Iterator[Cells]:
    """An estimate is written as daily totals."""
    if given and given.passengers:
        rows = zip(given.origins, given.destinations, given.hours, given.passengers, strict=True)
        for origin, destination, hour, passengers in rows:
            written = repr(float(passengers)).removesuffix(".0")
            yield {
                "origin": origin,
                "destination": destination,
                "hour": "" if hour == ALL_DAY else str(hour),
                "passengers": written + "0" * (written[-4:-3] == "."),  # never like thousands
            }
    elif baseline.plan.trains:
        daily, stations = estimate(baseline, settings).sum(axis=0).round(), baseline.plan.stations
        for a, b in zip(*daily.nonzero(), strict=True):
            ends = {"origin": stations[a].id, "destination": stations[b].id}
            yield ends | {"hour": "", "passengers": str(int(daily[a, b]))}
