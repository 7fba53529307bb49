"""The roles that people have on a railway, and what each may do."""

from enum import StrEnum
from typing import Literal

from rescheduling.railway.text import Text


class Role(StrEnum):
    DISPATCHER = "dispatcher"
    STATION = "station"
    DEPOT = "depot"
    CREW_OFFICE = "crew_office"
    CREW = "crew"
    VIEWER = "viewer"
    ADMINISTRATOR = "administrator"

    @property
    def label(self) -> Text:
        return _LABELS[self]

    @property
    def demo_username(self) -> str:
        # No real account can have this name, since a user name may not hold a space.
        return f"Demo {self.label.en.lower()}"


Right = Literal[
    "view",
    "report",
    "relay",
    "preview",
    "maintain",
    "shunt",
    "crew",
    "carry",
    "dispatch",
    "simulate",
    "practise",
    "administer",
]

RIGHTS: dict[Right, frozenset[Role]] = {
    "view": frozenset(Role) - {Role.CREW},
    "report": frozenset({Role.DISPATCHER, Role.STATION, Role.ADMINISTRATOR}),
    "relay": frozenset({Role.DISPATCHER, Role.STATION, Role.ADMINISTRATOR}),
    "preview": frozenset(Role) - {Role.CREW, Role.VIEWER},
    "maintain": frozenset({Role.DISPATCHER, Role.DEPOT, Role.ADMINISTRATOR}),
    "shunt": frozenset({Role.DISPATCHER, Role.STATION, Role.ADMINISTRATOR}),
    "crew": frozenset({Role.DISPATCHER, Role.CREW_OFFICE, Role.ADMINISTRATOR}),
    "carry": frozenset(Role) - {Role.VIEWER},  # a handheld, which shows only one's own duty
    "dispatch": frozenset({Role.DISPATCHER, Role.ADMINISTRATOR}),
    "simulate": frozenset({Role.DISPATCHER, Role.ADMINISTRATOR}),
    "practise": frozenset(Role) - {Role.VIEWER},  # take over a simulated terminal
    "administer": frozenset({Role.ADMINISTRATOR}),
}

_LABELS = {
    Role.DISPATCHER: Text("Dispatcher", "輸送指令"),
    Role.STATION: Text("Station", "駅"),
    Role.DEPOT: Text("Depot", "車両基地"),
    Role.CREW_OFFICE: Text("Crew office", "乗務員区"),
    Role.CREW: Text("Crew", "乗務員"),
    Role.VIEWER: Text("Viewer", "閲覧者"),
    Role.ADMINISTRATOR: Text("Administrator", "管理者"),
}
