"""`controlroom demo` and `controlroom serve`."""

import os
import sys
from ipaddress import IPv4Address
from pathlib import Path
from typing import Annotated

import typer

from controlroom.commands.options import AnyTimetable, Date, Diagram, Routes, read_date
from controlroom.installation import Installation, default_folder
from controlroom.running.start import Start
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, parse_clock

_SHARED = ("DATABASE_URL", "REDIS_URL", "CONTROLROOM_SECRET_KEY")

Data = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        envvar="CONTROLROOM_DATA",
        help="Where the database and the secret key are kept. Default: your user's data folder.",
    ),
]
_Port = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]
_At = Annotated[
    str | None,
    typer.Option(metavar="HH:MM", help="Where a clock that is not the real one starts: 07:45."),
]


def demo(
    timetable: AnyTimetable = None,
    port: _Port = 8000,
    data: Data = None,
    date: Date = None,
    route: Routes = None,
    diagram: Diagram = "",
    at: _At = None,
    host: Annotated[str, typer.Option(help="Only a loopback address will do.")] = "127.0.0.1",
) -> None:
    """Try it out: a simulated railway, the built-in one or TIMETABLE, with no passwords."""
    if not _is_loopback(host):
        raise BadInput(
            f"The demo has no passwords, so it will not listen on {host}. "
            "To let others practise, use controlroom serve --simulate --host"
        )
    start = _start(timetable, route, diagram, date, at, demo=True, simulate=True)
    _run(data or default_folder(demo=True), start, host, port)


def serve(
    timetable: AnyTimetable = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Run a training copy with the simulator.")
    ] = False,
    port: _Port = 8000,
    host: Annotated[str, typer.Option(help="0.0.0.0 lets other machines in.")] = "127.0.0.1",
    data: Data = None,
    date: Date = None,
    route: Routes = None,
    diagram: Diagram = "",
    at: _At = None,
    railway: Annotated[
        str | None,
        typer.Option(
            metavar="SLUG", help="The railway's name in addresses. Default: from the file's name."
        ),
    ] = None,
    web_servers: Annotated[int, typer.Option(min=1, max=64, help="Daphne processes.")] = 1,
    workers: Annotated[int, typer.Option(min=1, max=64, help="Celery worker processes.")] = 1,
    join: Annotated[
        bool, typer.Option("--join", help="Add this machine to an installation that is running.")
    ] = False,
) -> None:
    """Run the stored railways, importing TIMETABLE first if given."""
    if at and not (simulate or date):
        raise BadInput("A live railway follows the real clock. Use --at with --simulate or --date")
    start = _start(timetable, route, diagram, date, at, simulate=simulate, railway=railway)
    if join:
        start = _joining(start)
    _run(data or default_folder(), start, host, port, web_servers, workers)


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or IPv4Address(host).is_loopback
    except ValueError:
        return False


def _joining(start: Start) -> Start:
    if start != Start():
        raise BadInput("--join changes no railway. Give the timetable and its options elsewhere")
    if missing := [name for name in _SHARED if not os.environ.get(name)]:
        raise BadInput(f"--join needs the first machine's {', '.join(missing)} in the environment")
    return Start(join=True)


def _start(
    timetable: Path | None,
    routes: list[str] | None,
    diagram: str,
    date: str | None,
    at: str | None,
    *,
    simulate: bool,
    demo: bool = False,
    railway: str | None = None,
) -> Start:
    if routes and not timetable:
        raise BadInput("--route chooses among a timetable's routes. Name the timetable as well")
    if timetable and not timetable.exists():
        raise BadInput(f"{timetable} does not exist. Check the path")
    return Start(
        demo=demo,
        simulate=simulate,
        timetable=str(timetable) if timetable else None,
        routes=tuple(routes or ()),
        diagram=diagram,
        date=read_date(date),
        at=None if at is None else _time(at),
        railway=railway,
    )


def _time(text: str) -> int:
    try:
        seconds = parse_clock(text)
    except BadInput as error:
        raise BadInput(f"--at: {error}") from None
    if seconds >= 2 * DAY:
        raise BadInput(f"--at: {text} is past the end of the service day; use --date for another")
    return seconds


def _run(
    folder: Path, start: Start, host: str, port: int, web_servers: int = 1, workers: int = 1
) -> None:
    if sys.platform == "win32":
        raise BadInput("The server needs Linux or macOS. On Windows, run it under WSL")
    from controlroom.running import children, supervisor

    scale = children.Scale(web_servers, workers, beats=0 if start.join else 1)
    raise typer.Exit(supervisor.run(Installation.at(folder), start, host, port, scale))
