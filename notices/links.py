"""Where, when and at what speed the terminals' links fail."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from msgspec import Struct

from rescheduling.railway.text import Text
from rescheduling.traffic.layout import Layout

_UNKNOWN = Text("Not reported", "報告なし")

BANDS = (
    Text("Standing", "停車中"),
    Text.same("1–30 km/h"),
    Text.same("31–80 km/h"),
    Text("Over 80 km/h", "81km/h以上"),
    _UNKNOWN,
)


class Tally(NamedTuple):
    station: str
    hour: int
    band: int
    heard: int
    missed: int


class Rate(Struct, frozen=True):
    name: Text
    reports: int  # all that were due
    missed: int


class LinkFailures(Struct, frozen=True):
    by_place: list[Rate]  # the worst first; a place is a station and the way on from it
    by_hour: list[Rate]
    by_speed: list[Rate]


def band(speed: float | None) -> int:
    return len(BANDS) - 1 if speed is None else sum(speed > limit for limit in (0.5, 30, 80))


def link_failures(layout: Layout, tallies: Iterable[Tally]) -> LinkFailures:
    tallies = list(tallies)

    def rates(key: Callable[[Tally], int], name: Callable[[int], Text]) -> list[Rate]:
        reports, missed = Counter[int](), Counter[int]()
        for tally in tallies:
            reports[key(tally)] += tally.heard + tally.missed
            missed[key(tally)] += tally.missed
        return [Rate(name(each), reports[each], missed[each]) for each in sorted(reports)]

    places = rates(
        lambda tally: layout.station_index.get(tally.station, -1),
        lambda index: _UNKNOWN if index < 0 else layout.stations[index].name,
    )
    return LinkFailures(
        sorted(places, key=lambda rate: -rate.missed / rate.reports),
        rates(lambda tally: tally.hour, lambda hour: Text.same(f"{hour:02}:00")),
        rates(lambda tally: tally.band, BANDS.__getitem__),
    )
