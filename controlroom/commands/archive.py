"""`controlroom archive`: the old days that have left the live tables."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controlroom.commands.keeping import existing
from controlroom.commands.options import read_date
from controlroom.commands.serve import Data
from controlroom.keeping.files import written_whole
from rescheduling.railway.errors import BadInput

if TYPE_CHECKING:
    from rescheduling.traffic.models import Day

app = typer.Typer(
    help="List, export and bring back archived days.", no_args_is_help=True, rich_markup_mode=None
)

_Railway = Annotated[str, typer.Argument(metavar="RAILWAY", help="Its slug.")]
_Date = Annotated[str, typer.Argument(metavar="YYYY-MM-DD", help="The service day.")]


@app.command("list")
def list_days(data: Data = None) -> None:
    """Print each archived day's railway, date and size."""
    _open(data)
    from django.db.models.functions import Length

    from controlroom.keeping.models import DayArchive

    names = ("day__railway__slug", "day__date")
    rows = DayArchive.objects.exclude(packed=None).order_by(*names)
    lines = [
        f"{railway}  {date}  {size:,} bytes"
        for railway, date, size in rows.values_list(*names, Length("content"))
    ]
    print(*lines or ["No day is archived."], sep="\n")


@app.command()
def run(data: Data = None) -> None:
    """Archive now whatever is due, as a running system does by itself."""
    _open(data)
    from controlroom.keeping import rules

    lines = [f"Archived {day}" for day in rules.tidy()]
    print(*lines or ["No day was archived."], sep="\n")


@app.command()
def export(
    railway: _Railway,
    date: _Date,
    output: Annotated[Path, typer.Option(metavar="FILE", help="Gzipped JSON Lines.")],
    data: Data = None,
) -> None:
    """Write a day's log, notices, receipts and duties to a file. The day stays as it is."""
    day = _day(railway, date, data)
    from controlroom.keeping import archive

    if output.exists():
        raise BadInput(f"{output} exists. Choose another name")
    with written_whole(output) as file:
        file.write(archive.exported(day))
    print(f"Wrote {day} to {output}")


@app.command()
def bring_back(railway: _Railway, date: _Date, data: Data = None) -> None:
    """Put a day back in the live tables for a week, as opening one of its pages does."""
    day = _day(railway, date, data)
    from controlroom.keeping import archive

    archive.bring_back(day)
    print(f"{day} is in the live tables.")


def _open(data: Path | None) -> None:
    from controlroom.running.database import open_database

    open_database(existing(data))


def _day(slug: str, text: str, data: Path | None) -> "Day":
    date = read_date(text, "The day")
    assert date  # since there was text to read
    _open(data)
    from rescheduling.railway.models import Railway

    if not (railway := Railway.objects.filter(slug=slug).first()):
        known = ", ".join(Railway.objects.values_list("slug", flat=True)) or "none"
        raise BadInput(f"No railway is called {slug!r}. The railways are: {known}")
    if not (day := railway.days.filter(simulation=0, date=date).first()):
        raise BadInput(f"{slug} has no real day on {date}")
    return day
