"""`controlroom forecast`."""

import sys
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


def forecast(
    timetable: Timetable,
    date: Date = None,
    route: Routes = None,
    diagram: Diagram = "",
    delay: Delays = None,
    block: Blocks = None,
    resequence: Annotated[
        bool, typer.Option("--resequence", help="Choose sequences and tracks afresh.")
    ] = False,
    json: Json = False,
) -> None:
    """Print the day if no one acts: trains keep their sequence and wait."""
    from controlroom.disruption import RESEQUENCE_SECONDS, disrupted, summary
    from crew.checks import Crews
    from crew.day_file import duties
    from crew.derivation import derive_roster
    from rescheduling.railway.timetable import read_plan
    from rescheduling.traffic.day_file import day_file

    plan = read_plan(timetable, read_date(date), route or (), diagram)
    for note in plan.notes:
        print(f"note: {note}", file=sys.stderr)
    day = disrupted(plan, delay or (), block or ())
    if resequence:
        from rescheduling.sequencing import resequence as sequencing

        day = sequencing.resequence(day, RESEQUENCE_SECONDS)[1]
    if json:
        crews = None if day.log.incidents else Crews(day, derive_roster(day.working.baseline))
        more = {"duties": duties(crews)} if crews else {}
        sys.stdout.buffer.write(msgspec.json.encode(day_file(day) | more) + b"\n")
    else:
        print(*summary(day), sep="\n")
