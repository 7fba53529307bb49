"""The grid as an Excel workbook."""

import io
from collections.abc import Iterable

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from rescheduling.railway.text import Text
from rolling_stock.wire import Grid

_CHANGED = PatternFill("solid", start_color="FFE699")
_BREACH = PatternFill("solid", start_color="F8CBAD")
_LEADING = (
    Text("Formation", "編成"),
    Text("Type", "形式"),
    Text("Depot", "所属"),
    Text("Tonight", "滞泊"),
)
_WORKINGS = (
    *(Text("Working", "運用"), Text("Depot", "所属"), Text("Starts", "出区"), Text("Ends", "入区")),
    *(Text.same("km"), Text("Short inspection", "仕業検査"), Text("Spare", "予備")),
)


def workbook(grid: Grid, language: str | None) -> bytes:
    """A changed cell is shaded, and gives the roster's working in brackets."""
    book = Workbook()
    book.remove(book.worksheets[0])

    def sheet(title: Text, header: Iterable[object], rows: Iterable[Iterable[object]]) -> Worksheet:
        made: Worksheet = book.create_sheet(title.in_language(language))
        for row, values in enumerate((header, *rows), 1):
            for column, value in enumerate(values, 1):
                _write(
                    made,
                    row,
                    column,
                    value.in_language(language) if isinstance(value, Text) else value,
                )
        made.freeze_panes = "B2"
        return made

    def name(day: int, unit: int) -> str:
        cell, usual = grid.cells[day][unit], grid.rostered[day][unit]
        text = "/".join(dict.fromkeys(grid.workings[each].id for each in cell))
        return text if cell == (usual, usual) else f"{text} ({grid.workings[usual].id})"

    days = range(len(grid.dates))
    rows = (
        (u.id, u.type, u.depot, u.tonight, *(name(d, n) for d in days))
        for n, u in enumerate(grid.units)
    )
    plan = sheet(Text("Plan", "運用計画"), (*_LEADING, *grid.dates), rows)
    breached = {(each.day, each.unit) for each in grid.breaches}
    for day in days:
        for unit, cell in enumerate(grid.cells[day]):
            if (day, unit) in breached or set(cell) != {grid.rostered[day][unit]}:
                fill = _BREACH if (day, unit) in breached else _CHANGED
                plan.cell(unit + 2, len(_LEADING) + day + 1).fill = fill
    details = ((w.id, w.depot, w.start, w.end, w.km, w.short, w.spare) for w in grid.workings)
    sheet(Text("Workings", "運用一覧"), _WORKINGS, details)
    header = Text("Date", "日付"), Text("Check", "項目"), Text("Fault", "内容")
    faults = ((grid.dates[b.day], grid.checks[b.check], b.words) for b in grid.breaches)
    sheet(Text("Checks", "チェック"), header, faults)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _write(sheet: Worksheet, row: int, column: int, value: object) -> None:
    cell = sheet.cell(row, column)
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub("", value)
        cell.data_type = "s"  # or a name that starts with = would become a formula
    else:
        cell.value = value  # type: ignore[assignment]
    if row == 1:
        cell.font, sheet.column_dimensions[get_column_letter(column)].width = Font(bold=True), 15
