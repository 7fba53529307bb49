"""Where the built-in railway runs: its stations, the sections between them and its flat crossings.

Down is away from Minatohama. The timetable is symmetric, so the distances decide where branch
trains meet and how long trains stand at each terminus: change one, and run the tests.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from controlroom.demo.layouts import (
    CENTRE_ROADS,
    CROSSOVERS,
    HALT,
    JUNCTION,
    OVERTAKING_LOOPS,
    PASSING_LOOP,
    PLAIN,
    Layout,
    terminus,
)
from rescheduling.railway.plan import Crossing, Line, Move, Section, Station, Track
from rescheduling.railway.text import Text


class Place(NamedTuple):
    """A station, with the distance and compass bearing to it from the one before."""

    en: str
    ja: str
    metres: int
    bearing: int
    layout: Layout = PLAIN
    stabling: int = 0
    depot: bool = False

    @property
    def id(self) -> str:
        return self.en.lower()


_MAIN_LINE = (
    Place("Minatohama", "湊浜", 0, 0, terminus("1234"), stabling=32, depot=True),
    Place("Shiokaze", "汐風", 1700, 20),
    Place("Otemon", "大手門", 1600, 35, CROSSOVERS),
    Place("Kajiyacho", "鍛冶屋町", 1500, 55),
    Place("Yanagibashi", "柳橋", 1900, 70),
    Place("Momijidai", "紅葉台", 2200, 80, OVERTAKING_LOOPS, stabling=2),
    Place("Gakuenmae", "学園前", 2100, 85),
    Place("Hibarino", "雲雀野", 2600, 75),
    Place("Midori", "緑", 2400, 65, OVERTAKING_LOOPS, stabling=3),
    Place("Kusunoki", "楠", 3000, 60),
    Place("Fujimizaka", "富士見坂", 2900, 70),
    Place("Asahigaoka", "旭ヶ丘", 3300, 80, CENTRE_ROADS, stabling=4),
    Place("Kitsunezuka", "狐塚", 2400, 90),
    Place("Shirasagi", "白鷺", 2600, 85, CROSSOVERS),
    Place("Kawabata", "川端", 2700, 75),
    Place("Oiwake", "追分", 2700, 70, JUNCTION, stabling=6),
    Place("Inaho", "稲穂", 3800, 90),
    Place("Kurumizawa", "胡桃沢", 4000, 100, CROSSOVERS),
    Place("Matsukaze", "松風", 3500, 105),
    Place("Tsukioka", "月岡", 4200, 95, OVERTAKING_LOOPS, stabling=2),
    Place("Ishidatami", "石畳", 3900, 85),
    Place("Kirihara", "桐原", 4000, 80),
    Place("Shiroyama", "城山", 3500, 90, terminus("123"), stabling=32, depot=True),
)
_BRANCH = (
    Place("Hotarugawa", "蛍川", 2400, 30, HALT),
    Place("Kajika", "河鹿", 2600, 15, PASSING_LOOP),
    Place("Sugisawa", "杉沢", 3000, 0, HALT),
    Place("Takimi", "滝見", 3000, 10, PASSING_LOOP, stabling=1),
    Place("Iwana", "岩魚", 3000, 30, PASSING_LOOP),
    Place("Kasumi", "霞", 2800, 20, HALT),
    Place("Yunosawa", "湯ノ沢", 3100, 5, terminus("12"), stabling=3),
)
_MINATOHAMA_DEGREES = (38.25, 139.45)
_METRES_PER_DEGREE = 111_200

PLACES = {place.id: place for place in (*_MAIN_LINE, *_BRANCH)}
DEPOTS = tuple(place.id for place in PLACES.values() if place.depot)
HUB = "oiwake"
MAIN_LINE = tuple(place.id for place in _MAIN_LINE)
BRANCH = (HUB, *(place.id for place in _BRANCH))

_UP_NEIGHBOUR = {outer: inner for line in (MAIN_LINE, BRANCH) for inner, outer in pairwise(line)}


def stations() -> tuple[Station, ...]:
    return tuple(
        Station(
            id=place.id,
            name=Text(place.en, place.ja),
            tracks=tuple(_tracks(place)),
            turnback=place.layout.turnback,
            stabling=place.stabling,
            depot=place.depot,
            latitude=round(latitude, 5),
            longitude=round(longitude, 5),
        )
        for place in PLACES.values()
        for latitude, longitude in [_position(place)]
    )


def sections() -> tuple[Section, ...]:
    return tuple(
        Section(inner, outer, PLACES[outer].metres, _lines(inner, outer))
        for outer, inner in _UP_NEIGHBOUR.items()
    )


def line_between(here: str, there: str) -> str:
    """The running line that a train takes from one station to the next."""
    if here in BRANCH and there in BRANCH:
        return "single"
    return "down" if _UP_NEIGHBOUR.get(there) == here else "up"


def crossings() -> tuple[Crossing, ...]:
    # The branch leaves on the down side, so a train coming off it crosses the down main line.
    off_the_branch = Move(BRANCH[1], arriving=True)
    down_the_main = Move(MAIN_LINE[MAIN_LINE.index(HUB) + 1], arriving=False)
    return (
        Crossing(HUB, (off_the_branch,), (down_the_main,)),
        *_throat("minatohama", "shiokaze"),
        *_throat("asahigaoka", "fujimizaka"),
        *_throat(HUB, "kawabata"),
        *_throat("shiroyama", "kirihara"),
    )


def _throat(station: str, neighbour: str) -> Iterator[Crossing]:
    """An arrival crosses any departure from a platform nearer to the side that it came in on."""
    layout = PLACES[station].layout
    arrives_down = line_between(neighbour, station) == "down"
    platforms = layout.platforms if arrives_down else layout.platforms[::-1]
    out_of_reach = layout.up_only if arrives_down else layout.down_only
    for crossed, platform in enumerate(platforms):
        if crossed and platform not in out_of_reach:
            departures = tuple(Move(neighbour, False, other) for other in platforms[:crossed])
            yield Crossing(station, (Move(neighbour, True, platform),), departures)


def _lines(inner: str, outer: str) -> tuple[Line, ...]:
    if line_between(inner, outer) == "single":
        return (Line("single", None),)
    return Line("down", inner), Line("up", outer)


def _tracks(place: Place) -> Iterator[Track]:
    beyond = tuple(outer for outer, inner in _UP_NEIGHBOUR.items() if inner == place.id)
    for platform in place.layout.platforms:
        if platform in place.layout.down_only:
            yield Track(platform, (_UP_NEIGHBOUR[place.id],))
        elif platform in place.layout.up_only:
            yield Track(platform, beyond)
        else:
            yield Track(platform)
    if not place.depot:
        yield from (Track(f"S{number + 1}", siding=True) for number in range(place.stabling))


def _position(place: Place) -> tuple[float, float]:
    """Latitude and longitude, by dead reckoning from Minatohama."""
    if place.id not in _UP_NEIGHBOUR:
        return _MINATOHAMA_DEGREES
    latitude, longitude = _position(PLACES[_UP_NEIGHBOUR[place.id]])
    degrees, bearing = place.metres / _METRES_PER_DEGREE, math.radians(place.bearing)
    return (
        latitude + degrees * math.cos(bearing),
        longitude + degrees * math.sin(bearing) / math.cos(math.radians(latitude)),
    )
