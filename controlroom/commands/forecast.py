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
    from controlroom.workbook.own import Own
    from crew.checks import Crews
    from crew.day_file import duties
    from rescheduling.traffic.day_file import day_file

    own = Own.read(timetable, read_date(date), route or (), diagram)
    for note in own.notes():
        print(f"note: {note}", file=sys.stderr)
    day = disrupted(own.typed, delay or (), block or ())
    if resequence:
        from rescheduling.sequencing import resequence as sequencing

        day = sequencing.resequence(day, RESEQUENCE_SECONDS)[1]
    if json:
        more: dict[str, object] = {"derived": own.plan.derived}
        more |= {} if day.log.incidents else {"duties": duties(Crews(day, own.roster))}
        sys.stdout.buffer.write(msgspec.json.encode(day_file(day) | more) + b"\n")
    else:
        print(*summary(day), sep="\n")
