"""The fewest rows that turn one plan into another."""

from collections.abc import Iterable, Iterator

from rescheduling.railway.plan import Plan, Train
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Book, Row
from rescheduling.railway.sheets.edit import Edit
from rescheduling.railway.sheets.export import Cells, Export
from rescheduling.railway.sheets.kinds import KEPT_AS

_KEYS = {
    "railway": ("setting",),
    "stations": ("station",),
    "tracks": ("station",),
    "sections": ("from", "to"),
    "rules": ("rule",),
    "routes": ("route",),
    "timetable": ("train",),
    "workings": ("formation",),
    "crossings": ("station",),
    "connections": ("feeder", "onward", "station"),
}
_FOR_PEOPLE = ("station_name", "from_name", "to_name", "meaning", "remarks")


def subject(sheet: str, row: Row) -> tuple[str, ...]:
    """What a row of a difference is about. Rows about one thing stand or fall together."""
    about = [row[column] for column in _KEYS[sheet]]
    return sheet, *(sorted(about) if sheet == "sections" else about)


def difference(edit: Edit) -> Book:
    """What an edit has changed, with ids for names and without the cells that it left alone."""
    before, after = edit.before, edit.plan()
    reworked = {key for key in edit.formations if ("workings", key) in edit.changed}
    old, new = Export(before), Export(after)
    sheets = {
        "railway": _cells("railway", old.settings(), new.settings()),
        "stations": _cells(
            "stations", map(old.station, before.stations), map(new.station, after.stations)
        ),
        "tracks": _tracks(before, after, new),
        "sections": _cells(
            "sections", map(old.section, before.sections), map(new.section, after.sections)
        ),
        "rules": _cells("rules", old.rules(), new.rules()),
        "routes": _cells("routes", map(old.route, before.routes), map(new.route, after.routes)),
        "timetable": _trains(before, after, new),
        "workings": _workings(before, after, new, reworked),
        "crossings": _crossings(before, after, new),
        "connections": _connections(before, after, old, new),
    }
    book = {sheet: [_row(sheet, row) for row in rows] for sheet, rows in sheets.items()}
    return {sheet: rows for sheet, rows in book.items() if rows}


def _row(sheet: str, row: Cells) -> Row:
    kept = {column: cell for column, cell in row.items() if cell and column not in _FOR_PEOPLE}
    return Row(kept, f"{sheet}, {' '.join(row[column] for column in _KEYS[sheet])}")


def _cells(sheet: str, old: Iterable[Cells], new: Iterable[Cells]) -> Iterator[Cells]:
    keys = _KEYS[sheet]
    were = {tuple(row[key] for key in keys): row for row in old}
    for row in new:
        was = were.get(tuple(row[key] for key in keys), {})
        changes = {
            c: cell for c, cell in row.items() if c not in _FOR_PEOPLE and was.get(c) != cell
        }
        if changes:
            yield {key: row[key] for key in keys} | changes


def _tracks(before: Plan, after: Plan, new: Export) -> Iterator[Cells]:
    for was, now in zip(before.stations, after.stations, strict=True):
        same_stops = now.platforms.items() <= was.platforms.items()
        if was.tracks != now.tracks or not same_stops:
            yield from (row | {"stop_ids": ""} if same_stops else row for row in new.tracks(now))


def _trains(before: Plan, after: Plan, new: Export) -> Iterator[Cells]:
    were = {train.id: train for train in before.trains}
    for train in after.trains:
        was = were.pop(train.id, None)
        if was == train:
            continue
        if was and [c.station for c in was.calls] == [c.station for c in train.calls]:
            yield from (row | {KEPT_AS: "change"} for row in _calls(was, train, new))
        else:
            yield from (row | {KEPT_AS: "whole"} for row in new.calls(train))
    yield from ({"train": train, "remove": "yes", KEPT_AS: "change"} for train in were)


def _calls(was: Train, now: Train, new: Export) -> Iterator[Cells]:
    stations = [call.station for call in now.calls]
    rows = zip(was.calls, now.calls, new.calls(was), new.calls(now), strict=True)
    for old_call, call, old_row, row in rows:
        changes = {column: cell for column, cell in row.items() if old_row[column] != cell}
        if (old_call.arrival, old_call.departure) != (call.arrival, call.departure):
            changes["arrival"], changes["departure"] = map(
                cells.time, (call.arrival, call.departure)
            )
            changes["estimated"] = row["estimated"]
        # An empty row for the first visit to a station keeps the second from being taken for it.
        if changes or stations.count(call.station) > 1:
            yield {"train": now.id, "station": call.station} | changes


def _workings(before: Plan, after: Plan, new: Export, reworked: set[str]) -> Iterator[Cells]:
    were = {formation.id: formation for formation in before.formations}
    whole = set(reworked)
    # A formation that is not listed loses the trains of those that are, so partners are listed too.
    while True:
        trains = {leg.train for f in after.formations if f.id in whole for leg in f.legs}
        partners = {f.id for f in after.formations if any(g.train in trains for g in f.legs)}
        if partners <= whole:
            break
        whole |= partners
    for formation in after.formations:
        was = were.get(formation.id)
        if formation.id in whole or not was:
            yield from new.working(formation)
        elif (was.type, was.cars) != (formation.type, formation.cars):
            stock = {"type": formation.type, "cars": str(formation.cars)}
            yield {"formation": formation.id, **stock, KEPT_AS: "change"}


def _crossings(before: Plan, after: Plan, new: Export) -> Iterator[Cells]:
    for station in dict.fromkeys(each.station for each in before.crossings + after.crossings):
        was, now = ([c for c in plan.crossings if c.station == station] for plan in (before, after))
        if was != now:
            yield from map(new.crossing, now) if now else [{"station": station}]


def _connections(before: Plan, after: Plan, old: Export, new: Export) -> Iterator[Cells]:
    if before.connections == after.connections:
        return
    were, now = (
        [*map(old.connection, before.connections)],
        [*map(new.connection, after.connections)],
    )
    kept = {subject("connections", Row(row)) for row in now}
    visits = {(t.id, cells.visit(t.calls, i)) for t in after.trains for i in range(len(t.calls))}
    for row in were:
        calls = {
            (row["feeder"], row["station"]),
            (row["onward"], row["onward_station"] or row["station"]),
        }
        if subject("connections", Row(row)) not in kept and calls <= visits:
            yield row | {"remove": "yes"}
    unchanged = {(*subject("connections", Row(row)), row["change"]) for row in were}
    yield from (r for r in now if (*subject("connections", Row(r)), r["change"]) not in unchanged)
