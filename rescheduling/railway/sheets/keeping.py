"""Corrections that outlive a timetable: only what people changed, applied where it still fits."""

from collections.abc import Container
from datetime import date

from msgspec.structs import replace

from rescheduling.railway.dates import Dates
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.sheets.book import Book, Problems
from rescheduling.railway.sheets.correction import corrected, edited, fitted
from rescheduling.railway.sheets.difference import difference, subject
from rescheduling.railway.sheets.edit import Fault
from rescheduling.railway.sheets.kinds import PLAN_SHEETS
from rescheduling.railway.sheets.layout_rows import setting_of

_OURS = {sheet.name for sheet in PLAN_SHEETS}
_Subject = tuple[str, ...]


def with_kept(plan: Plan, kept: Book) -> Plan:
    """The plan with each kept correction that fits it, and a note for each that does not."""
    return _apply(plan, kept)[0]


def exported_on(book: Book) -> date | None:
    """The service day that the railway sheet says its trains are those of."""
    for row in book.get("railway", ()):
        if setting_of(row) == "date" and row["value"]:
            try:
                return Dates().read(row["value"])
            except BadInput as error:
                raise BadInput(f"{row.where}: {error}") from None
    return None


def keep(plan: Plan, kept: Book, book: Book) -> tuple[Book, Plan]:
    """Check a book against an uncorrected plan as `kept` corrects it, and merge it into `kept`.

    Returns the new corrections, and the plan under them.
    """
    current, skipped = _apply(plan, kept)
    corrected(current, book)  # for its faults, which name the book's own rows
    # Against the corrected plan, since an export holds what fitting did, which nobody asked for.
    changes = difference(edited(current, book))
    touched = {subject(sheet, row) for sheet, rows in changes.items() for row in rows}
    edit = edited(plan, _without(kept, skipped))
    again = edited(edit.plan(), changes)
    again.before, again.changed = plan, edit.changed | again.changed
    for formation in plan.formations:
        now = again.formations[formation.id]
        if (now.station, now.legs) == (formation.station, formation.legs):
            again.changed.pop(("workings", formation.id), None)
    fresh = difference(again)
    touched |= {subject("workings", row) for row in fresh.get("workings", ())}

    merged = _without(kept, touched)
    for sheet, rows in fresh.items():
        merged[sheet] = merged.get(sheet, []) + [r for r in rows if subject(sheet, r) in touched]
    others = {sheet: rows for sheet, rows in (kept | book).items() if sheet not in _OURS}
    merged = {sheet: rows for sheet, rows in merged.items() if rows} | others
    result, unfit = _apply(plan, merged)
    problems = Problems()
    newly = [fault for key, fault in unfit.items() if key not in skipped or key in touched]
    for row, message in again.faults + newly:
        problems.add(row, message)
    problems.check()
    return merged, result


def _without(book: Book, subjects: Container[_Subject]) -> Book:
    return {
        sheet: [row for row in rows if subject(sheet, row) not in subjects]
        for sheet, rows in book.items()
        if sheet in _OURS
    }


def _apply(plan: Plan, kept: Book) -> tuple[Plan, dict[_Subject, Fault]]:
    skipped: dict[_Subject, Fault] = {}
    about = {id(row): subject(s, row) for s, rows in _without(kept, ()).items() for row in rows}
    while True:
        edit = edited(plan, _without(kept, skipped))
        if not edit.faults:
            fitted(edit)
        if not edit.faults:
            break
        for fault in edit.faults:
            skipped.setdefault(about[id(fault.row)], fault)
    notes = [
        f"A correction is skipped. {row.where}: {message}" for row, message in skipped.values()
    ]
    done = edit.plan()
    return replace(done, notes=(*done.notes, *notes)), skipped
