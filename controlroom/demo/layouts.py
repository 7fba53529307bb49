"""The kinds of station on the built-in railway: their platforms, and which trains use which.

Platforms are numbered across the station, from the down side to the up side.
"""

from typing import NamedTuple


class Side(NamedTuple):
    """The platforms for the trains of one direction, best first. Each id is one digit."""

    running: str  # for a train that calls or passes, and goes on
    standing: str  # for one that starts, ends or waits to be overtaken


class Layout(NamedTuple):
    platforms: str
    down: Side
    up: Side
    down_only: str = ""  # platforms that an up train cannot enter
    up_only: str = ""
    turnback: bool = False
    turns_at_platform: bool = False  # whether the timetable does, or goes by a siding


PLAIN = Layout("12", Side("1", "1"), Side("2", "2"), down_only="1", up_only="2")
CROSSOVERS = Layout("12", Side("1", "1"), Side("2", "2"), turnback=True)
OVERTAKING_LOOPS = Layout(
    "1234", Side("2", "1"), Side("3", "4"), down_only="1", up_only="4", turnback=True
)
CENTRE_ROADS = Layout(
    "1234",
    Side("1", "23"),
    Side("4", "32"),
    down_only="1",
    up_only="4",
    turnback=True,
    turns_at_platform=True,
)
JUNCTION = Layout(
    "12345", Side("2", "13"), Side("4", "53"), down_only="1", up_only="5", turnback=True
)
HALT = Layout("1", Side("1", "1"), Side("1", "1"))
PASSING_LOOP = CROSSOVERS


def terminus(platforms: str) -> Layout:
    either = Side(platforms, platforms)
    return Layout(platforms, either, either, turnback=True, turns_at_platform=True)
