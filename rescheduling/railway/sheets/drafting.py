"""A timetable sheet without a whole railway: derive the rest, then let other sheets refine it."""

from collections import Counter
from collections.abc import Iterator
from difflib import get_close_matches

from msgspec.structs import replace

from rescheduling.railway.derivation import derive
from rescheduling.railway.derivation.draft import Draft, Stop, Trip
from rescheduling.railway.plan import Plan, Station
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Book, Row
from rescheduling.railway.sheets.calls import CallReader, by_train, first_filled, settle_times
from rescheduling.railway.sheets.correction import edited
from rescheduling.railway.sheets.edit import Edit, few
from rescheduling.railway.sheets.train_rows import USUAL_ROUTE, is_removed, leave_out, route_of
from rescheduling.railway.text import Text

_AT = "\x1f"  # between a station and a track, in the id of a stop that only the draft has
_MOST_CALLS = 2000
_MOST_DOUBTS = 20
_ALIKE = 0.8


def derived_plan(start: Plan, book: Book, others: set[str]) -> Edit:
    """`others` are trains that were not chosen, and that other sheets may mention."""
    listed = edited(
        start, {k: book.get(k, []) for k in ("rules", "routes", "stations")}, building=True
    )
    drafting = _Drafting(listed, book["timetable"])
    if not drafting.trips:
        return listed
    plan = derive(
        Draft(
            name=start.name,
            timezone=start.timezone,
            date=start.date,
            stops=drafting.stops,
            routes=tuple(listed.routes.values()),
            trips=tuple(drafting.trips.values()),
            rules=listed.rules,
            notes=(*start.notes, *listed.notes),
        )
    )
    trains = tuple(replace(train, empty=train.id in drafting.empty) for train in plan.trains)
    stations = tuple(_tidied(station, listed) for station in plan.stations)
    plan = replace(plan, stations=stations, trains=trains)

    idle = listed.stations.keys() - {station.id for station in stations}
    rest = {
        sheet: [row for row in rows if not idle & {row["station"], row["from"], row["to"]}]
        for sheet, rows in book.items()
        if sheet != "timetable"
    }
    edit = edited(plan, rest, left_out=others | listed.left_out)
    edit.faults = listed.faults + edit.faults
    if idle and not others:
        edit.notes.append(
            f"No train calls at these stations, so they are left out: {few(sorted(idle))}"
        )
    edit.notes += _misspelt(drafting)
    if moved := drafting.not_as_asked(plan):
        edit.notes.append(f"These trains cannot have a track that they ask for: {few(moved)}")
    if any(sheet == "workings" for sheet, _ in edit.changed):
        _drop_derived_formations(edit, plan, book["workings"])
    return edit


def _drop_derived_formations(edit: Edit, plan: Plan, rows: list[Row]) -> None:
    """One that was made up, and whose trains have all gone to real ones, is not a spare."""
    named = {row["formation"] for row in rows}
    for formation in plan.formations:
        if formation.legs and formation.id not in named and not edit.formations[formation.id].legs:
            del edit.formations[formation.id]


def _misspelt(drafting: "_Drafting") -> Iterator[str]:
    """Any name makes a station, so a slip of the hand would make one too."""
    calls = Counter(s.partition(_AT)[0] for trip in drafting.trips.values() for s in trip.stops)
    usual = [station for station, count in calls.items() if count > 1]
    for station in [station for station, count in calls.items() if count == 1][:_MOST_DOUBTS]:
        alike = get_close_matches(station, usual, 1, _ALIKE)
        if alike and not any(map(str.isdigit, station)):
            yield f"Only one train calls at {station!r}; if that is {alike[0]!r}, spell it so"


def _tidied(station: Station, listed: Edit) -> Station:
    known = listed.stations[station.id]
    return replace(station, name=known.name, aliases=known.aliases, platforms={})


class _Drafting:
    def __init__(self, edit: Edit, rows: list[Row]) -> None:
        self._edit = edit
        self.stops: dict[str, Stop] = {}
        self.trips: dict[str, Trip] = {}
        self.empty: set[str] = set()
        self._names = {row["station"]: row["station_name"] for row in rows if row["station_name"]}
        for station in edit.stations:
            self._stop(station, "")
        reader = CallReader(edit, rows, self._station)
        for train, group in by_train(edit, rows).items():
            faults = len(edit.faults)
            self._add(cells.narrow(train), group, reader)
            if len(edit.faults) > faults or cells.narrow(train) not in self.trips:
                leave_out(edit, train, faults)

    def not_as_asked(self, plan: Plan) -> list[str]:
        def asked(train: str) -> set[str]:
            return {stop for stop in self.trips[train].stops if _AT in stop}

        return [
            train.id
            for train in plan.trains
            if not asked(train.id) <= {f"{c.station}{_AT}{c.track}" for c in train.calls}
        ]

    def _station(self, cell: str) -> str:
        edit = self._edit
        if (key := edit.station_names.get(cell)) is None:
            key = " ".join(cells.narrow(cell).split())
            name = " ".join(self._names.get(cell, key).split())
            edit.stations[key] = Station(key, Text.same(name), ())
            edit.station_names.add(key)
        return key

    def _stop(self, key: str, track: str) -> str:
        stop = f"{key}{_AT}{track}" if track else key
        if stop not in self.stops:
            if track:
                self._stop(key, "")
            station = self._edit.stations[key]
            north, east = station.latitude, station.longitude
            position = None if north is None or east is None else (north, east)
            # As its own parent, a station merges with no namesake.
            self.stops[stop] = Stop(stop, station.name, position, key, track)
        return stop

    def _add(self, train: str, rows: list[Row], reader: CallReader) -> None:
        edit, faults = self._edit, len(self._edit.faults)
        if any(not row["station"] and is_removed(edit, row) for row in rows):
            return
        rows = [row for row in rows if not is_removed(edit, row)]
        if train in self.trips:
            edit.fault(rows[0], f"train {train} is spelt in two ways", "use one")
        elif len(rows) > _MOST_CALLS:
            edit.fault(rows[0], f"it has over {_MOST_CALLS} calls", "give each run its own train")
        calls = reader.read(rows)
        if not calls or len(edit.faults) > faults or not settle_times(edit, train, calls):
            return
        if edit.cell(first_filled(rows, "empty"), "empty", cells.read_answer, False):
            self.empty.add(train)
        if len(edit.faults) > faults:
            return
        self.trips[train] = Trip(
            id=train,
            number=first_filled(rows, "number")["number"] or train,
            route=route_of(edit, first_filled(rows, "route")["route"] or USUAL_ROUTE.id),
            block="",
            stops=tuple(self._stop(c.station, cells.narrow(c.row["track"])) for c in calls),
            arrivals=tuple(call.arrival for call in calls),
            departures=tuple(call.departure for call in calls),
            served=tuple(call.stops is not False for call in calls),
        )
