"""What the rows of a timetable sheet do to a plan."""

from itertools import accumulate, pairwise

from msgspec.structs import replace

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Call, Leg, Route, Train
from rescheduling.railway.service_time import DAY
from rescheduling.railway.sheets import cells
from rescheduling.railway.sheets.book import Row
from rescheduling.railway.sheets.calls import (
    CallReader,
    Typed,
    by_train,
    first_filled,
    settle_times,
)
from rescheduling.railway.sheets.edit import UNSET, Edit
from rescheduling.railway.sheets.kinds import KEPT_AS
from rescheduling.railway.text import Text

USUAL_ROUTE = Route("trains", Text("Trains", "列車"))


def edit_timetable(edit: Edit, rows: list[Row]) -> None:
    """Rows change the calls that they name. If they take another way, they are the whole train."""
    reader = CallReader(edit, rows, edit.station_names.find)
    for name, group in by_train(edit, rows).items():
        faults = len(edit.faults)
        key: str | None = name
        if not edit.building and not group[0][KEPT_AS]:
            key = edit.cell(Row({"train": name}, group[0].where), "train", edit.train_names.get, "")
        key = key or name
        if len(edit.faults) == faults:
            _edit_train(edit, key, group, reader)
        if edit.building and key not in edit.trains:
            leave_out(edit, key, faults)


def leave_out(edit: Edit, train: str, faults: int) -> None:
    """Turn the faults since a count into notes: one bad train does not hide the good ones."""
    edit.left_out.add(train)
    for row, message in edit.faults[faults:]:
        edit.notes.append(f"Train {train} is left out. {row.where}: {message}")
    del edit.faults[faults:]


def is_removed(edit: Edit, row: Row) -> bool:
    return edit.cell(row, "remove", cells.read_answer, False)


def _edit_train(edit: Edit, key: str, rows: list[Row], reader: CallReader) -> None:
    old, faults = edit.trains.get(key), len(edit.faults)
    removes = any(not row["station"] and is_removed(edit, row) for row in rows)
    if not old and not edit.building and (removes or len(rows) < 2 or rows[0][KEPT_AS] == "change"):
        edit.fault(rows[0], f"there is no train {key}", "check it, or give every call of a new one")
        return
    calls: list[Call] | None = []
    if not removes and (typed := reader.read(rows)) is None:
        return
    if not removes and typed:
        places = _match(old, typed) if old and rows[0][KEPT_AS] != "whole" else None
        if old and places:
            calls = _patched(edit, old, dict(zip(places, typed, strict=True)))
        elif old and (len(rows) < 2 or rows[0][KEPT_AS] == "change"):
            stations = ", ".join(edit.called(call.station) for call in typed)
            edit.fault(rows[0], f"train {key} does not call at {stations}", "check the station")
        else:
            calls = _whole(edit, key, [call for call in typed if not is_removed(edit, call.row)])
    if calls is None or len(edit.faults) > faults:
        return
    new = _described(edit, key, rows, tuple(calls)) if calls else None
    if new == old or len(edit.faults) > faults:
        return
    edit.changed["timetable", key] = _first_changed(old, new, rows)
    if new:
        edit.trains[key] = new
        edit.train_names.add(key, new.number)
    else:
        del edit.trains[key]
        edit.left_out.add(key)
    if old:
        _follow(edit, old, new)


def _first_changed(old: Train | None, new: Train | None, rows: list[Row]) -> Row:
    if old and new and len(old.calls) == len(new.calls) == len(rows):
        calls = zip(rows, old.calls, new.calls, strict=True)
        return next((row for row, was, now in calls if was != now), rows[0])
    return rows[0]


def route_of(edit: Edit, cell: str) -> str:
    """The route with that id or name, which is added if there is none."""
    if cell in edit.routes:
        return cell
    named = [route.id for route in edit.routes.values() if cell in (route.name.en, route.name.ja)]
    new = USUAL_ROUTE if cell == USUAL_ROUTE.id else Route(cell, Text.same(cell))
    return named[0] if named else edit.routes.setdefault(cell, new).id


def _described(edit: Edit, key: str, rows: list[Row], calls: tuple[Call, ...]) -> Train:
    old = edit.trains.get(key) or Train(key, key, next(iter(edit.routes), USUAL_ROUTE.id), ())
    route = route_of(edit, first_filled(rows, "route")["route"] or old.route)
    empty = edit.cell(first_filled(rows, "empty"), "empty", cells.read_answer, old.empty)
    return Train(key, first_filled(rows, "number")["number"] or old.number, route, calls, empty)


def _match(train: Train, typed: list[Typed]) -> list[int] | None:
    """The call that each row is about, if the train makes them all in that order."""
    calls = iter(enumerate(train.calls))
    places = [next((i for i, c in calls if c.station == each.station), -1) for each in typed]
    return None if -1 in places else places


def _patched(edit: Edit, train: Train, rows: dict[int, Typed]) -> list[Call] | None:
    kept = [
        i for i in range(len(train.calls)) if i not in rows or not is_removed(edit, rows[i].row)
    ]
    if not kept:
        return []
    typed, anywhere = [], next(iter(rows.values())).row
    for index in kept:
        call = train.calls[index]
        given = rows.get(index) or Typed(anywhere, call.station, None, None, None, None)
        arrival = _near(given.arrival, call.arrival)
        departure = _near(given.departure, call.departure)
        if call.arrival == call.departure:  # one time stands for both at an end, or in a pass
            passes = not call.stops and not given.stops
            arrival = departure if given.arrival is None and (index == 0 or passes) else arrival
            last = index == len(train.calls) - 1
            departure = arrival if given.departure is None and (last or passes) else departure
        moved = (arrival, departure) != (call.arrival, call.departure)
        stops = call.stops if given.stops is None else given.stops
        estimated = call.interpolated and not moved if given.estimated is None else given.estimated
        row = given.row if index in rows else Row({}, anywhere.where)
        typed.append(Typed(row, call.station, arrival, departure, stops, estimated))
    faults = len(edit.faults)
    calls = _whole(edit, train.id, typed, [train.calls[index] for index in kept])
    # A fault at a call that no row names belongs to the rows that there are.
    edit.faults[faults:] = [
        f if f.row.cells else f._replace(row=anywhere) for f in edit.faults[faults:]
    ]
    return calls


def _near(given: int | None, old: int) -> int:
    """00:03 for a call at 24:02 is 24:03."""
    return old if given is None else given + DAY * (old - given > DAY * 3 // 4)


def _whole(
    edit: Edit, train: str, typed: list[Typed], olds: list[Call] | None = None
) -> list[Call] | None:
    if not typed:
        return []
    if not settle_times(edit, train, typed):
        return None
    if olds is None:
        had = {c.station: c for c in edit.trains[train].calls} if train in edit.trains else {}
        olds = [had.get(c.station) or Call(c.station, 0, 0, UNSET, UNSET) for c in typed]
    calls: list[Call] = []
    untimed: list[int] = []
    for index, (each, old) in enumerate(zip(typed, olds, strict=True)):
        row, station = each.row, edit.stations[each.station]
        track = cells.read_track(station, row["track"]) if row["track"] else old.track
        line = row["line"] or old.line
        way = [each.station]
        if index == len(typed) - 1:
            line = None
        else:
            try:
                line, way = _way_on(edit, each.station, typed[index + 1].station, row["line"], line)
            except BadInput as error:
                edit.fault(row, f"train {train} cannot go on", str(error))
                return None
        for column, value, was in (("track", track, old.track), ("line", line, old.line)):
            if row[column] and value != was and not edit.building and row[KEPT_AS] != "whole":
                edit.ordered[column, train, len(calls)] = row
        blank = each.arrival is None
        untimed += range(len(calls) + (not blank), len(calls) + len(way))
        times = each.arrival or 0, each.departure or 0
        stops, estimated = each.stops is not False, blank or bool(each.estimated)
        calls.append(Call(each.station, *times, track, line, stops, estimated))
        calls += [Call(passed, 0, 0, UNSET, UNSET, False, True) for passed in way[1:]]
    return _interpolated(edit, calls, set(untimed)) if untimed else calls


def _way_on(
    edit: Edit, here: str, there: str, cell: str, line: str | None
) -> tuple[str | None, list[str]]:
    """The line out of a station, and that station with those passed before the next call."""
    if here == there:
        raise BadInput(f"it has two rows for {edit.called(here)}, so put both times in one")
    beside = frozenset((here, there)) in edit.sections
    if cell == cells.OUTSIDE or (line is None and not beside) or _is_outside(cell):
        return None, [here]
    if beside:
        return line, [here]
    if not (way := edit.way(here, there)):
        raise BadInput(
            f"no line leads from {edit.called(here)} to {edit.called(there)}, so check the "
            f"stations, or write {cells.OUTSIDE} as the line"
        )
    return line, way[:-1]


def _is_outside(cell: str) -> bool:
    return cell not in ("", "up", "down", "single") and cells.means(cell, cells.OUTSIDE)


def _interpolated(edit: Edit, calls: list[Call], untimed: set[int]) -> list[Call]:
    sections = (edit.sections.get(frozenset((a.station, b.station))) for a, b in pairwise(calls))
    metres = list(accumulate((max(1, s.metres) if s else 1000 for s in sections), initial=0))
    for first, last in pairwise(i for i in range(len(calls)) if i not in untimed):
        start, taken = calls[first].departure, calls[last].arrival - calls[first].departure
        for index in range(first + 1, last):
            share = (metres[index] - metres[first]) / (metres[last] - metres[first])
            time = start + round(taken * share)
            calls[index] = replace(calls[index], arrival=time, departure=time)
    return calls


def _follow(edit: Edit, old: Train, new: Train | None) -> None:
    """Legs and connections name calls by index, so they follow a train that takes a new way."""
    if new and [c.station for c in old.calls] == [c.station for c in new.calls]:
        return
    calls = new.calls if new else ()
    now = {cells.visit(calls, index): index for index in range(len(calls))}

    def moved(train: str, index: int) -> int:
        return index if train != old.id else now.get(cells.visit(old.calls, index), -1)

    def followed(leg: Leg) -> Leg:
        if leg.train != old.id:
            return leg
        first = max(0, moved(leg.train, leg.first)) if leg.first else 0
        last = moved(leg.train, leg.last) if leg.last < len(old.calls) - 1 else -1
        return replace(leg, first=first, last=len(calls) - 1 if last < 0 else last)

    for key, formation in edit.formations.items():
        if any(leg.train == old.id for leg in formation.legs):
            legs = tuple(leg for leg in map(followed, formation.legs) if leg.first < leg.last)
            edit.formations[key] = replace(formation, legs=legs)
            edit.broken[key] = "timetable", old.id
    connections = (
        replace(
            c,
            feeder_call=moved(c.feeder, c.feeder_call),
            onward_call=moved(c.onward, c.onward_call),
        )
        for c in edit.connections
    )
    edit.connections = [c for c in connections if min(c.feeder_call, c.onward_call) >= 0]
