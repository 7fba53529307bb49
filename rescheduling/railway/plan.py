"""The plan: a railway and everything that it means to run on one service day.

A plan never changes. Times are service time, and durations are seconds.
"""

import datetime
from typing import Literal

from msgspec import Struct

from rescheduling.railway.text import Text

Then = Literal["stay", "stable", "leave"]
"""After a leg a formation stands on its track, goes to a siding or depot, or leaves the area."""


class Rules(Struct, frozen=True):
    """The least times that the railway allows. Where the plan is tighter, its own gap holds."""

    headway: int = 90  # between two trains going the same way on one line
    track_reuse: int = 45  # from one train leaving a track to the next arriving
    meet: int = 30  # from one train leaving a single line to an opposing one entering
    dwell: int = 20
    turnback: int = 180
    split: int = 120
    join: int = 180
    shunt: int = 120  # one move between a platform and a siding
    stop_penalty: int = 20  # braking for a stop, or starting from it
    running_margin: float = 0.05  # the share of a running time that a late train can win back
    longest_stand: int = 1200  # a formation that waits longer goes to a siding, if there is room


class Track(Struct, frozen=True, omit_defaults=True):
    """A track in a station. Trains call at all but sidings, which only shunts reach."""

    id: str
    approaches: tuple[str, ...] = ()  # the neighbours from which it can be entered; empty for all
    siding: bool = False


class Station(Struct, frozen=True, omit_defaults=True):
    id: str
    name: Text
    tracks: tuple[Track, ...]
    turnback: bool = False
    stabling: int = 0  # formations that its sidings and depot hold, overnight too
    depot: bool = False
    latitude: float | None = None
    longitude: float | None = None
    aliases: tuple[str, ...] = ()  # other ids and names that the source has for it
    platforms: dict[str, str] = {}  # the source's stop id to the track that it names


class Line(Struct, frozen=True):
    """A running line, named within its section."""

    id: str
    origin: str | None  # the end that trains normally enter from; None for single track


class Section(Struct, frozen=True):
    """The railway between two neighbouring stations."""

    a: str
    b: str
    metres: int
    lines: tuple[Line, ...]


class Move(Struct, frozen=True):
    """A way through a station's throat: in from a neighbour, or out towards one."""

    neighbour: str
    arriving: bool
    track: str | None = None  # None for every track


class Crossing(Struct, frozen=True):
    """Two sets of moves at a station that cross on the flat, and so must be kept apart."""

    station: str
    first: tuple[Move, ...]
    second: tuple[Move, ...]
    separation: int = 60


class Route(Struct, frozen=True):
    """A service as passengers know it, such as the local or the rapid."""

    id: str
    name: Text
    colour: str | None = None  # "#rrggbb"


class Call(Struct, frozen=True, array_like=True, gc=False):
    """One visit of a train to a station, whether it stops or passes."""

    station: str
    arrival: int
    departure: int
    track: str
    line: str | None  # to the next call; None on the last call and over another railway
    stops: bool = True
    interpolated: bool = False  # the source gave no time


class Train(Struct, frozen=True, omit_defaults=True):
    id: str
    number: str  # what people call it; not unique
    route: str
    calls: tuple[Call, ...]
    empty: bool = False  # carries no passengers


class Leg(Struct, frozen=True):
    """The part of a train that a formation works, from one index of its calls to a later one."""

    train: str
    first: int
    last: int
    then: Then


class Formation(Struct, frozen=True, omit_defaults=True):
    """A set of cars that stays together, with its working for the day. A spare has no legs."""

    id: str
    station: str | None  # where it is stabled as the day starts; None if outside the area
    legs: tuple[Leg, ...] = ()
    type: str = ""
    cars: int = 0  # 0 if not known


class Connection(Struct, frozen=True):
    """An advertised change from one train to another, given by the indexes of their calls."""

    feeder: str
    feeder_call: int
    onward: str
    onward_call: int
    change: int  # the time that passengers need


class Plan(Struct, frozen=True, dict=True):
    """Calls are numbered from 0 through the trains in turn; that number is a call's id."""

    name: Text
    timezone: str
    date: datetime.date
    stations: tuple[Station, ...]
    sections: tuple[Section, ...]
    routes: tuple[Route, ...]
    trains: tuple[Train, ...]
    formations: tuple[Formation, ...]
    crossings: tuple[Crossing, ...] = ()
    connections: tuple[Connection, ...] = ()
    rules: Rules = Rules()
    derived: tuple[str, ...] = ()  # which of passes, tracks, lines, sidings, workings and spares
    notes: tuple[str, ...] = ()  # what the reader left out or mended
