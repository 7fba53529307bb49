"""Which stops make up each station."""

import math
import re
import unicodedata
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from rescheduling.railway.derivation.draft import Draft, Position, Stop
from rescheduling.railway.derivation.groups import Groups
from rescheduling.railway.text import Text

_NEARBY = 500  # metres
_METRES_PER_DEGREE = 111_195
_DIRECTION = re.compile(r"[\s(-]+((north|south|east|west|in|out)bound|[NSEW]B)\)?$", re.IGNORECASE)


class Site(NamedTuple):
    """A station before it has tracks."""

    id: str
    name: Text
    position: Position | None
    aliases: tuple[str, ...]
    rank: int  # its place in the source's list of stops


def metres_between(one: Position, other: Position) -> float:
    east = (other[1] - one[1] + 180) % 360 - 180
    east *= math.cos(math.radians((one[0] + other[0]) / 2))
    return _METRES_PER_DEGREE * math.hypot(other[0] - one[0], east)


def find_sites(draft: Draft) -> dict[str, Site]:
    """The station of each stop that a train calls at."""
    stops = draft.stops
    used = {stop for trip in draft.trips for stop in trip.stops}
    groups: Groups[str] = Groups()
    namesakes: dict[str, list[Stop]] = defaultdict(list)
    parents = {stop.parent for stop in stops.values()}
    for stop in stops.values():
        if stop.parent:
            groups.join(stop.parent, stop.id)
        elif stop.id in used and stop.id not in parents:
            plain = unicodedata.normalize("NFKC", _DIRECTION.sub("", stop.name.ja))
            namesakes["".join(plain.casefold().split())].append(stop)
    for alike in namesakes.values():
        for one, other in combinations(alike, 2):
            here, there = one.position, other.position
            if not here or not there or metres_between(here, there) <= _NEARBY:
                groups.join(one.id, other.id)

    members: dict[str, list[Stop]] = defaultdict(list)
    for stop in stops.values():
        members[groups.leader(stop.id)].append(stop)
    sites: dict[str, Site] = {}
    for rank, (leader, parts) in enumerate(members.items()):
        if called_at := [stop.id for stop in parts if stop.id in used]:
            sites |= dict.fromkeys(
                called_at, _site(leader, stops.get(leader, parts[0]), parts, rank)
            )
    return sites


def _site(station: str, main: Stop, parts: list[Stop], rank: int) -> Site:
    name = main.name
    if len(parts) > 1:
        name = Text(_DIRECTION.sub("", name.en), _DIRECTION.sub("", name.ja))
    position = next((stop.position for stop in (main, *parts) if stop.position), None)
    others = dict.fromkeys(alias for stop in parts for alias in (stop.id, *stop.aliases))
    aliases = tuple(alias for alias in others if alias not in (station, name.en, name.ja))
    return Site(station, name, position, aliases, rank)
