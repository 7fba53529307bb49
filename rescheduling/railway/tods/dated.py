"""TODS's tables that have a row for each date."""

import datetime
from collections.abc import Iterator, Sequence
from functools import cache

from rescheduling.railway.dates import Dates
from rescheduling.railway.problems import Problems
from rescheduling.railway.tables import Table


def dated_rows(
    table: Table, required: Sequence[str], optional: Sequence[str], problems: Problems
) -> Iterator[tuple[datetime.date, list[str]]]:
    """Each sound row's date and other cells."""
    with problems.at():
        read = cache(Dates(cell for (cell,) in table.rows(["date"])).read)
        for cell, *cells in table.rows(["date", *required], optional):
            date = None
            with problems.at(table):
                date = read(cell)
            if blank := [name for name, each in zip(required, cells, strict=False) if not each]:
                problems.add(table, f"it has no {' or '.join(blank)}", "fill it in")
            elif date:
                yield date, cells
