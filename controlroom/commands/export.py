"""`controlroom export`."""

import io
import sys
import zipfile
from pathlib import Path
from typing import Annotated

import typer

from controlroom.commands.options import Date, Diagram, Routes, Timetable, read_date
from rescheduling.railway.errors import BadInput


def export(
    timetable: Timetable,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="An .xlsx, a .zip, or a new or empty folder.")
    ],
    date: Date = None,
    route: Routes = None,
    diagram: Diagram = "",
    tods: Annotated[bool, typer.Option("--tods", help="Write GTFS with TODS instead.")] = False,
    japanese: Annotated[bool, typer.Option("--japanese", help="Use Japanese headers.")] = False,
) -> None:
    """Write the whole railway, with all that was derived, as sheets to correct."""
    from controlroom.workbook.export import Whole
    from controlroom.workbook.kinds import ALL_SHEETS
    from controlroom.workbook.own import Own
    from controlroom.workbook.tods_export import write_tods
    from rescheduling.railway.sheets.book import write_folder, write_workbook

    ending, language = output.suffix.lower(), "ja" if japanese else None
    if ending not in ("", ".zip", *[".xlsx"] * (not tods)) and not output.is_dir():
        cure = "a .zip or a folder" if tods else "an .xlsx, a .zip or a folder"
        raise BadInput(f"--output: {output} cannot be written in that form; give {cure}")
    if output.resolve() == timetable.resolve():
        raise BadInput(f"--output: {output} is the timetable itself; give another name")
    own = Own.read(timetable, read_date(date), route or (), diagram)
    for note in own.notes():
        print(f"note: {note}", file=sys.stderr)
    whole, write = Whole.of(own), write_workbook if ending == ".xlsx" else write_folder
    content = write_tods(whole) if tods else write(whole.book(language), ALL_SHEETS, language)
    try:
        if ending in (".xlsx", ".zip"):
            output.write_bytes(content)
        elif output.is_dir() and any(output.iterdir()):
            raise BadInput(f"--output: {output} is not empty; give a new folder")
        else:
            zipfile.ZipFile(io.BytesIO(content)).extractall(output)
    except OSError as error:
        raise BadInput(f"--output: {output}: {error.strerror}; give a place to write to") from None
    print(f"Wrote {own.plan.name}, {own.plan.date}, to {output}")
