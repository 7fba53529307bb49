"""Arguments that several commands take."""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from rescheduling.railway.errors import BadInput

_TIMETABLE = "A GTFS feed, an OuDia file, a workbook, or CSV files."

Timetable = Annotated[Path, typer.Argument(metavar="TIMETABLE", help=_TIMETABLE)]
AnyTimetable = Annotated[Path | None, typer.Argument(metavar="[TIMETABLE]", help=_TIMETABLE)]
Date = Annotated[
    str | None, typer.Option(metavar="YYYY-MM-DD", help="The day to run. Default: today.")
]
Routes = Annotated[
    list[str] | None,
    typer.Option(metavar="ID_OR_NAME", help="Only this route of TIMETABLE; may be repeated."),
]
Diagram = Annotated[
    str, typer.Option(metavar="NAME", help="Which of an OuDia file's. Default: the first.")
]
Delays = Annotated[
    list[str] | None,
    typer.Option(metavar="TRAIN,STATION,MINUTES", help="That departure is so late."),
]
Blocks = Annotated[
    list[str] | None,
    typer.Option(metavar="STATION,STATION,HH:MM,HH:MM", help="No train enters, either way."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def read_date(text: str | None, option: str = "--date") -> datetime.date | None:
    if text is None:
        return None
    try:
        day = datetime.date.fromisoformat(text)
    except ValueError:
        day = None
    if day is None or not 1900 <= day.year < 9999:
        raise BadInput(f"{option}: {text!r} is not a date; write it as 2026-06-02")
    return day
