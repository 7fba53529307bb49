"""Importing sheets into a stored railway, and handing its desks theirs as a day opens."""

import logging
from collections.abc import Container

import msgspec
from django.db import transaction
from msgspec import Struct

from controlroom.workbook import store
from controlroom.workbook.kinds import ALL_SHEETS
from controlroom.workbook.own import READERS, Files, Own
from controlroom.workbook.reading import Reader
from rescheduling.passengers.models import PassengerData
from rescheduling.railway import actions as timetables
from rescheduling.railway.japanese import each_in_both
from rescheduling.railway.models import Railway
from rescheduling.railway.problems import Problems
from rescheduling.railway.sheets import corrected, exported_on
from rescheduling.railway.sheets.book import Book, read_book
from rescheduling.railway.sources import Source
from rescheduling.railway.text import Text
from rescheduling.recovery.models import PatternBook
from rescheduling.shunting.patterns import derive_patterns
from rescheduling.shunting.yard import yard_of
from rescheduling.traffic import store as days
from rescheduling.traffic.models import Day
from rolling_stock.given import roster_faults

logger = logging.getLogger(__name__)


class Imported(Struct, frozen=True):
    sheets: list[str]  # that were read; none if nothing has changed
    notes: list[Text]


def import_workbook(railway: Railway, name: str, data: bytes) -> Imported:
    """Check every sheet, and then store those that differ from what an export would give."""
    notes: list[str] = []
    book, newest = read_book(Source.of(name, data), ALL_SHEETS, notes), railway.timetables.latest()
    date = exported_on(book) or store.usual_date(railway)
    plan, problems = timetables.plan_for(railway, date).plan, Problems()
    lower = {sheet: rows for sheet, rows in book.items() if sheet not in READERS}
    upper = _changed(railway, book, Reader(plan))
    with problems.at():
        plan = corrected(plan, lower) if lower else plan
    given = Own(plan, Files(upper))
    with problems.at():
        given.check()
    files, waiting = store.stored_files(newest), store.pending(newest)
    fitted = Own(plan, Files(files.book | upper, files.tods))
    for fault in roster_faults(fitted.baseline, fitted.stock) if "roster" in upper else ():
        problems.add("", fault)
    problems.check()

    kept = {s: rows for s, rows in upper.items() if s not in store.DESK_SHEETS or s in waiting}
    notes += [*fitted.fleet.notes, *fitted.roster.notes, *given.demand_notes]
    revised = timetables.correct(railway, lower | kept, date) if lower or kept else newest
    _save_for_desks(railway, given, upper)
    if revised != newest and days.open_days(railway):
        notes.append("The open day keeps its timetable, formations and duties until the next opens")
    return Imported(
        [*book] if upper or revised != newest else [], each_in_both(dict.fromkeys(notes))
    )


def _changed(railway: Railway, book: Book, reader: Reader) -> Book:
    """What is sent back as it was exported stays derived, and so follows the next timetable."""
    upper = {sheet: rows for sheet, rows in book.items() if sheet in READERS}
    if not upper:
        return {}
    changed = {}
    for sheet, now in store.whole_of(railway, reader.plan.date).upper_book(upper).items():
        before = READERS[sheet](reader, now), len(reader.problems)
        if (READERS[sheet](reader, upper[sheet]), len(reader.problems)) != before:
            changed[sheet] = upper[sheet]
    # Duties are checked by the rules that came with them, and not by eased defaults.
    if changed.get("duties") and "labour_rules" in upper:
        changed["labour_rules"] = upper["labour_rules"]
    return changed


def open_day(day: Day) -> None:
    """No fault in the railway's own sheets may keep the day from opening."""
    try:
        with transaction.atomic():
            if sheets := store.pending(day.plan.timetable, but=day):
                _save_for_desks(day.railway, store.own_of(day), sheets)
    except Exception:
        logger.exception("The patterns and demand given for %s could not be used", day)


@transaction.atomic
def _save_for_desks(railway: Railway, own: Own, sheets: Container[str]) -> None:
    if "patterns" in sheets:
        PatternBook.objects.update_or_create(railway=railway, defaults={"text": own.patterns})
    for station, patterns in own.shunting.items() if "shunting" in sheets else ():
        yard = yard_of(own.baseline, own.baseline.layout.station_index[station])
        railway.station_patterns.filter(station=station).delete()
        if patterns != derive_patterns(own.baseline, yard):
            content = msgspec.json.encode(patterns).decode()
            railway.station_patterns.create(station=station, content=content)
    if "demand" in sheets:
        demand = {
            "file": "workbook" if own.journeys else "",
            "journeys": msgspec.json.encode(own.journeys).decode() if own.journeys else "",
            "notes": own.demand_notes,
        }
        PassengerData.objects.update_or_create(railway=railway, defaults=demand)
