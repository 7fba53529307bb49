"""Correct a plan, whatever format it came from, with any of its sheets."""

from collections.abc import Iterable

from msgspec.structs import replace

from rescheduling.railway.plan import Plan
from rescheduling.railway.sheets import layout_rows, train_rows, working_rows
from rescheduling.railway.sheets.book import Book
from rescheduling.railway.sheets.edit import Edit
from rescheduling.railway.sheets.fit_lines import fit_lines
from rescheduling.railway.sheets.fit_tracks import fit_tracks
from rescheduling.railway.sheets.fit_workings import fit_workings

_STEPS = {
    "railway": layout_rows.edit_railway,
    "rules": layout_rows.edit_rules,
    "routes": layout_rows.edit_routes,
    "stations": layout_rows.edit_stations,
    "tracks": layout_rows.edit_tracks,
    "sections": layout_rows.edit_sections,
    "crossings": layout_rows.edit_crossings,
    "timetable": train_rows.edit_timetable,
    "workings": working_rows.edit_workings,
    "connections": working_rows.edit_connections,
}


def corrected(plan: Plan, book: Book) -> Plan:
    """The plan as the sheets say, with trains on other tracks and lines where they must be.

    Raises BadInput with every row that cannot be read, or under which the trains could not run.
    Sheets that are not the plan's are passed over.
    """
    edit = fitted(edited(plan, book))
    edit.check()
    return edit.plan()


def edited(plan: Plan, book: Book, *, building: bool = False, left_out: Iterable[str] = ()) -> Edit:
    """Just what the rows say, whether or not the trains can still run."""
    edit = Edit(plan, building=building)
    edit.left_out.update(left_out)
    for sheet, step in _STEPS.items():
        step(edit, book.get(sheet, []))
    return edit


def fitted(edit: Edit) -> Edit:
    # With a station, section or working unread, most of what these find would be its echo.
    if edit.changed and not (edit.building and edit.faults):
        faults = len(edit.faults)
        fit_workings(edit)
        workable = len(edit.faults) == faults
        fit_lines(edit)
        if workable:
            fit_tracks(edit)
        _fit_crossings(edit)
        _fit_connections(edit)
    return edit


def _fit_crossings(edit: Edit) -> None:
    """A move to a track that is gone crosses nothing."""
    kept = []
    for crossing in edit.crossings:
        tracks = {None, *(track.id for track in edit.stations[crossing.station].tracks)}
        first = tuple(move for move in crossing.first if move.track in tracks)
        second = tuple(move for move in crossing.second if move.track in tracks)
        if first and second:
            kept.append(replace(crossing, first=first, second=second))
    edit.crossings = kept


def _fit_connections(edit: Edit) -> None:
    """A connection that new times break is no longer advertised."""
    kept = []
    for each in edit.connections:
        arrival = edit.trains[each.feeder].calls[each.feeder_call].arrival
        if arrival <= edit.trains[each.onward].calls[each.onward_call].departure:
            kept.append(each)
            continue
        problem = f"Train {each.onward} leaves before {each.feeder} arrives"
        key = "connections", (each.feeder, each.feeder_call, each.onward, each.onward_call)
        edit.blame([key], problem, "change the times, or remove the connection")
        edit.notes.append(f"{problem}, so they no longer connect")
    edit.connections = kept
