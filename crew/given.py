"""A railway's own duties, bases and rules, as its files give them and before any day is known.

Stations are given by id. `place` says where in the file something stands, for messages.
"""

from dataclasses import dataclass, field
from typing import Literal

from crew.roster import LabourRules, Task

Activity = Literal["work", "ride", "taxi"]


@dataclass(frozen=True)
class Stage:
    """On a train, a blank station is that end of it. Times tell like trains and visits apart."""

    activity: Activity
    train: str = ""  # an id or a number
    origin: str = ""
    destination: str = ""
    departs: int | None = None
    arrives: int | None = None
    number: str = ""  # finds the train when a new timetable has other ids
    place: str = field(default="", compare=False)


@dataclass(frozen=True)
class GivenDuty:
    """What is blank follows from its stages."""

    id: str
    task: Task
    stages: tuple[Stage, ...] = ()  # none for a reserve
    base: str = ""
    start: str = ""
    end: str = ""
    sign_on: int | None = None
    sign_off: int | None = None
    reserve: bool = False
    resumes: str = ""
    place: str = field(default="", compare=False)


@dataclass(frozen=True)
class GivenBase:
    """Knowledge that is left empty is derived."""

    station: str
    routes: frozenset[str] = frozenset()
    types: frozenset[str] = frozenset()


@dataclass(frozen=True)
class GivenCrews:
    duties: tuple[GivenDuty, ...] = ()
    bases: tuple[GivenBase, ...] = ()
    reliefs: frozenset[str] = frozenset()
    rules: LabourRules | None = None
    people: tuple[tuple[str, str], ...] = ()  # a duty and the id of its employee on the day
    notes: tuple[str, ...] = ()  # what could not be read
