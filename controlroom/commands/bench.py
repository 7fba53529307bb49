"""`controlroom bench`."""

from enum import StrEnum
from importlib import import_module
from typing import Annotated

import msgspec
import typer

from controlroom.commands.options import AnyTimetable, Date, Diagram, Json, Routes, read_date


class Name(StrEnum):
    FORECAST = "forecast"
    LIVE = "live"
    NOTICES = "notices"
    STOCK = "stock"
    CREW = "crew"
    SHUNTING = "shunting"
    SEQUENCING = "sequencing"
    PASSENGERS = "passengers"
    PROPAGATION = "propagation"
    LOAD = "load"
    DAY = "day"


def bench(
    name: Annotated[Name, typer.Argument(metavar="NAME", help=f"One of {', '.join(Name)}.")],
    timetable: AnyTimetable = None,
    date: Date = None,
    route: Routes = None,
    diagram: Diagram = "",
    railways: Annotated[int, typer.Option(min=1, max=100, help="For `load` and `day`.")] = 10,
    json: Json = False,
) -> None:
    """Measure a part of the system, on the built-in railway or on TIMETABLE."""
    from controlroom.bench.subject import Subject

    subject = Subject(timetable, read_date(date), route or (), diagram, railways)
    figures = import_module(f"controlroom.bench.{name}").measure(subject)
    if json:
        print(msgspec.json.encode(figures).decode())
    else:
        for figure, value in figures.items():
            print(f"{figure:<28}{value!s:>12}")
