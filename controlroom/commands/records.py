"""`controlroom propagation` and `controlroom backtest`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from controlroom.commands.options import Json, read_date
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, clock

if TYPE_CHECKING:
    from rescheduling.punctuality.tides import Read

_Records = Annotated[
    Path, typer.Argument(metavar="RECORDS", help="A TIDES stop_visits table, plain or gzipped.")
]
_SHOWN = 15


def _read(path: Path) -> "Read":
    from rescheduling.punctuality.tides import read_records

    try:
        data = (path / "stop_visits.csv" if path.is_dir() else path).read_bytes()
    except OSError as error:
        raise BadInput(f"{error.filename}: {error.strerror}; check the path") from None
    read = read_records(str(path), data)
    for note in read.notes:
        print(f"note: {note}", file=sys.stderr)
    return read


def propagation(
    records: _Records,
    threshold: Annotated[
        int, typer.Option(min=1, max=DAY, help="The least delay that counts, in seconds.")
    ] = 60,
    alpha: Annotated[
        int, typer.Option(min=0, max=DAY, help="The longest gap that a delay crosses, in seconds.")
    ] = 180,
    turnbacks: Annotated[
        bool, typer.Option("--turnbacks", help="Follow delays through turnbacks.")
    ] = False,
    json: Json = False,
) -> None:
    """Rank the delays that spread furthest."""
    from rescheduling.punctuality.period import Period
    from rescheduling.punctuality.propagation import Rules
    from rescheduling.punctuality.showing import point_rows

    read = _read(records)
    period = Period(read.days, Rules(threshold, alpha, turnbacks))
    points = point_rows(period, period.ranking(period.dps, "mean"))
    if json:
        answer = {"days": len(read.days), "left_out": read.notes, "points": points}
        sys.stdout.buffer.write(msgspec.json.encode(answer) + b"\n")
        return
    print(f"{len(points):,} points on {len(read.days)} days. By mean DPS:\n")
    print("    DPS   MDPS  Days  Primary  Point")
    for each in points[:_SHOWN]:
        scores = f"{each['dps']:7.1f}{each['mdps']:7.1f}{each['days']:6}{each['primary_days']:9}"
        print(scores, "", clock(each["planned"]), "{train}, {event} at {stop}".format(**each))


def backtest(
    records: _Records,
    first: Annotated[
        str, typer.Option("--from", metavar="YYYY-MM-DD", help="The first day to score.")
    ],
    json: Json = False,
) -> None:
    """Learn from the days before a date, and measure the forecast on the rest."""
    from rescheduling.punctuality import backtest as scoring
    from rescheduling.punctuality.learning import learn

    date, read = read_date(first, "--from"), _read(records)
    assert date
    earlier = [day for day in read.days if day.date < date]
    # Mending a day would use times that were not yet known, so these are scored as they came.
    later = [day for day in read.raw if day.date >= date]
    if not (earlier and later):
        span = f"{read.days[0].date} to {read.days[-1].date}"
        raise BadInput(
            f"--from: {records} covers {span}; give a date with days before and after it"
        )
    print(f"Learning from {len(earlier)} days", file=sys.stderr)
    found = scoring.backtest(learn(earlier), later)
    if json:
        print(msgspec.json.encode(found).decode())
        return
    print(f"{found.points:,} predictions on {len(later)} days, 10 to 30 minutes ahead")
    print(f"Mean error: {found.mae_s} s, or {found.persistence_mae_s} s by persistence")
    print(f"{found.in_range:.0%} fell in the likely range, of about {found.range_s:.0f} s")
