"""`controlroom propose`."""

import sys
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from controlroom.commands.options import (
    Blocks,
    Date,
    Delays,
    Diagram,
    Json,
    Routes,
    Timetable,
    read_date,
)
from rescheduling.railway.errors import BadInput


def propose(
    timetable: Timetable,
    date: Date = None,
    route: Routes = None,
    diagram: Diagram = "",
    delay: Delays = None,
    block: Blocks = None,
    seconds: Annotated[float, typer.Option(min=0, max=3600, help="How long to search.")] = 10,
    complaints: Annotated[
        bool, typer.Option("--complaints", help="Aim at fewest complaints, not least loss.")
    ] = False,
    patterns: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The railway's own contingency plans.")
    ] = None,
    json: Json = False,
) -> None:
    """Print the day under the best recovery plan that is found."""
    from controlroom import proposing
    from controlroom.workbook.own import Own

    if not (delay or block):
        raise BadInput("there is nothing to recover from; give --block or --delay")
    own = Own.read(timetable, read_date(date), route or (), diagram)
    for note in own.notes():
        print(f"note: {note}", file=sys.stderr)
    found = proposing.Proposed(
        own, delay or (), block or (), seconds, "complaints" if complaints else "loss", patterns
    )
    if json:
        sys.stdout.buffer.write(msgspec.json.encode(found.day_file()) + b"\n")
    else:
        print(*found.summary(), sep="\n")
