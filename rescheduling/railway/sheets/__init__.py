"""A railway as spreadsheets: a timetable format, an export, and corrections to any plan."""

from rescheduling.railway.sheets.book import pack
from rescheduling.railway.sheets.correction import corrected
from rescheduling.railway.sheets.export import to_book
from rescheduling.railway.sheets.keeping import exported_on, keep, with_kept
from rescheduling.railway.sheets.kinds import PLAN_SHEETS
from rescheduling.railway.sheets.reader import contents, read

__all__ = [
    "PLAN_SHEETS",
    "contents",
    "corrected",
    "exported_on",
    "keep",
    "pack",
    "read",
    "to_book",
    "with_kept",
]
