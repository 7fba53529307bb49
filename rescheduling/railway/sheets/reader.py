"""A workbook, a folder of CSV files or a single table as a timetable, which runs on any date."""

import datetime
import re
from contextlib import suppress
from pathlib import Path, PurePath
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.sheets import cells, layout_rows
from rescheduling.railway.sheets.book import Book, Row, find_book
from rescheduling.railway.sheets.correction import edited, fitted
from rescheduling.railway.sheets.drafting import derived_plan
from rescheduling.railway.sheets.edit import Edit, Names, few
from rescheduling.railway.sheets.kinds import PLAN_SHEETS
from rescheduling.railway.sheets.train_rows import USUAL_ROUTE
from rescheduling.railway.sources import Source
from rescheduling.railway.text import Text

# The rest of a railway's workbook, which is passed over here with no note.
_OTHER_APPS = (
    *("formations", "編成", "roster", "運用順序", "inspection_limits", "検査周期"),
    *("duties", "行路", "bases", "乗務員", "labour_rules", "勤務条件"),
    *("patterns", "パターン", "shunting", "入換パターン", "demand", "需要"),
)
_JAPANESE = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")


def contents(source: Source) -> Contents | None:
    """None if it is not in this format."""
    plan = read(source, Choice())
    return Contents("Spreadsheet", plan.routes) if plan else None


def read(source: Source, choice: Choice) -> Plan | None:
    notes: list[str] = []
    book = find_book(source, PLAN_SHEETS, notes, _OTHER_APPS)
    if not book:
        return None
    if not book.get("timetable"):
        raise BadInput(
            f"{source.name}: it has no trains; add a timetable sheet with the columns train, "
            "station, arrival and departure, or import it as a correction to a timetable"
        )
    start = _start(source, book, choice.date, notes)
    book["timetable"], others = _chosen(source, book, choice)
    if _is_whole(book):
        edit = edited(start, book, building=True, left_out=others)
        _drop_idle(edit, others, book)
        for bare in (station for station in edit.stations.values() if not station.tracks):
            edit.blame([("stabling", bare.id)], f"{bare.name} has no track", "add one to tracks")
    else:
        edit = derived_plan(start, book, others)
    if not edit.trains and not edit.faults:
        raise BadInput("\n".join([f"{source.name}: no train can be read", *edit.notes[:200]]))
    fitted(edit).check()
    plan = edit.plan()
    used = {train.route for train in plan.trains}
    routes = tuple(route for route in plan.routes if route.id in used or not choice.routes)
    return replace(plan, routes=routes, notes=tuple(dict.fromkeys((*plan.notes, *notes))))


def _start(source: Source, book: Book, date: datetime.date | None, notes: list[str]) -> Plan:
    """A plan with a name, a zone and a date, and nothing else."""
    settings = {layout_rows.setting_of(row): row["value"] for row in book.get("railway", ())}
    name = "" if settings.get("name") or settings.get("name_ja") else PurePath(source.name).stem
    zone = _usual_zone(book)
    if not settings.get("timezone"):
        notes.append(
            f"{source.name}: no time zone is given, so {zone} is used; "
            "to change it, add a railway sheet with the setting timezone"
        )
    edit = Edit(Plan(Text.same(name), zone, datetime.date.min, (), (), (), (), ()))
    layout_rows.edit_railway(edit, book.get("railway", []))
    return replace(
        edit.plan(),
        date=date or datetime.datetime.now(ZoneInfo(edit.timezone)).date(),
        derived=cells.read_list(settings.get("derived", "")),
        notes=tuple(row["note"] for row in book.get("notes", ())),
    )


def _usual_zone(book: Book) -> str:
    """Japan's for Japanese names, or else this machine's."""
    names = [row["station"] for row in book["timetable"][:100]]
    if _JAPANESE.search("".join(names + [row["name_ja"] for row in book.get("stations", ())])):
        return "Asia/Tokyo"
    with suppress(KeyError, ValueError, OSError):
        return ZoneInfo(str(Path("/etc/localtime").readlink()).partition("zoneinfo/")[2]).key
    return "UTC"


def _chosen(source: Source, book: Book, choice: Choice) -> tuple[list[Row], set[str]]:
    """The rows of the chosen routes, and the trains of the others."""
    rows = book["timetable"]
    if not choice.routes:
        return rows, set()
    routes, route_of, trains = Names("route"), dict[str, str](), [""]
    for row in book.get("routes", ()):
        routes.add(row["route"], row["name"], row["name_ja"])
    for row in rows:
        trains.append(row["train"] or trains[-1])
        if row["route"] and trains[-1] not in route_of:
            route_of[trains[-1]] = routes.get(row["route"]) or row["route"]
            routes.add(route_of[trains[-1]])
    routes.add(USUAL_ROUTE.id)
    try:
        wanted = set(map(routes.find, choice.routes))
    except BadInput as error:
        raise BadInput(f"{source.name}: {error}") from None
    others = {train for train in trains if route_of.get(train, USUAL_ROUTE.id) not in wanted}
    kept = [row for row, train in zip(rows, trains[1:], strict=True) if train not in others]
    if not kept:
        raise BadInput(f"{source.name}: no train is on route {few(wanted)}; choose another")
    return kept, others - {""}


def _is_whole(book: Book) -> bool:
    """Whether the sheets give a whole railway, as an export does, so that nothing is derived.

    A few stations or trains that the other sheets lack are slips or additions.
    """

    def covers(sheet: str, columns: tuple[str, ...], column: str) -> bool:
        listed = {row[each] for row in book.get(sheet, ()) for each in columns}
        used = {row[column] for row in book["timetable"]} - {""}
        return 4 * len(used & listed) >= 3 * len(used) > 0

    return (
        covers("stations", ("station",), "station")
        and covers("tracks", ("station",), "station")
        and covers("sections", ("from", "to"), "station")
        and covers("workings", ("train",), "train")
        and any(row["track"] for row in book["timetable"])
    )


def _drop_idle(edit: Edit, others: set[str], book: Book) -> None:
    """Formations that work only other routes are not spares."""
    for row in book["workings"]:
        idle = edit.formations.get(row["formation"])
        if idle and not idle.legs and row["train"] in others:
            del edit.formations[idle.id]
