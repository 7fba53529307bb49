"""The service pattern: which paths are taken through the day, how far, and by what stock."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from controlroom.demo import paths
from controlroom.demo.geography import HUB
from controlroom.demo.paths import CYCLE, Path, Timing
from rescheduling.railway.plan import Route
from rescheduling.railway.service_time import HOUR, parse_clock
from rescheduling.railway.text import Text

MAIN_LINE_STOCK = "A"  # too long for the branch's platforms
BRANCH_STOCK = "B"  # may run anywhere

LOCAL = Route("local", Text("Local", "普通"), "#2b8ae0")
RAPID = Route("rapid", Text("Rapid", "快速"), "#9a63e0")
BRANCH = Route("branch", Text("Yunosawa branch", "湯ノ沢線"), "#14a085")
EMPTY = Route("empty", Text("Empty", "回送"), "#7d8794")
ROUTES = (LOCAL, RAPID, BRANCH, EMPTY)

_LETTERS = {LOCAL: "C", RAPID: "F", BRANCH: "Y", EMPTY: "E"}
_AT_THE_PLATFORM = 90  # before a train starts and after it ends


class Service(NamedTuple):
    """Like trains over one stretch. As many run up as down, so the stock ends where it began."""

    route: Route
    path: Path
    inner: str
    outer: str
    trains: int  # each way
    down_from: str  # the first train takes the first path that starts at or after this time
    up_from: str
    stock: tuple[str, ...] = (MAIN_LINE_STOCK,)
    cycles_apart: int = 1
    portion: bool = False  # has a further formation, of branch stock, on the city side of the hub
    through: bool = False  # is that portion, on its way along the branch


_CITY, _SUBURB, _COUNTRY, _SPA = "minatohama", "asahigaoka", "shiroyama", "yunosawa"
_BOTH = (MAIN_LINE_STOCK, BRANCH_STOCK)


def _branch(trains: int, down: str, up: str, cycles_apart: int, *, through: bool) -> Service:
    stock = (BRANCH_STOCK,)
    return Service(
        BRANCH, paths.BRANCH_LINE, HUB, _SPA, trains, down, up, stock, cycles_apart, through=through
    )


_SERVICES = (
    # The first trains up come out of Shiroyama depot, and the last trains down go back to it.
    Service(RAPID, paths.RAPID, _CITY, _COUNTRY, 4, "22:00", "05:00", _BOTH),
    Service(RAPID, paths.RAPID, _CITY, _COUNTRY, 66, "05:30", "06:00", portion=True),
    Service(LOCAL, paths.LOCAL, _CITY, _COUNTRY, 3, "22:45", "04:55"),
    Service(LOCAL, paths.LOCAL, _CITY, HUB, 1, "23:30", "05:00"),
    Service(LOCAL, paths.LOCAL, _CITY, HUB, 69, "05:30", "06:00"),
    Service(LOCAL, paths.SUBURBAN, _CITY, _SUBURB, 76, "05:15", "05:00"),
    # The peaks. The long trains come to town in the morning and wait there for the evening.
    Service(LOCAL, paths.PEAK_LOCAL, _CITY, _COUNTRY, 6, "17:30", "06:00", _BOTH),
    Service(LOCAL, paths.PEAK_LOCAL, _CITY, "midori", 6, "07:45", "08:30"),
    Service(LOCAL, paths.PEAK_LOCAL, _CITY, "midori", 6, "19:00", "19:45"),
    Service(LOCAL, paths.PEAK_SUBURBAN, _CITY, _SUBURB, 15, "06:15", "06:30"),
    Service(LOCAL, paths.PEAK_SUBURBAN, _CITY, _SUBURB, 20, "16:00", "16:30"),
    # Asahigaoka has too few sidings for all of its first and last trains.
    Service(EMPTY, paths.PEAK_SUBURBAN.non_stop(), _CITY, _SUBURB, 3, "04:45", "23:45"),
    _branch(16, "07:00", "06:45", 4, through=True),
    _branch(18, "05:30", "05:15", 4, through=False),
)


@dataclass(frozen=True, eq=False)
class Trip:
    """A train with its times, before it has platforms or formations."""

    number: str
    service: Service
    down: bool
    cycle: int
    timings: tuple[Timing, ...]

    def index_of(self, station: str) -> int:
        return [timing.station for timing in self.timings].index(station)


def trips() -> list[Trip]:
    """The day's trains in order of departure, numbered by the hour: odd down and even up."""
    runs = [
        (timings, service, down, cycle)
        for service in _SERVICES
        for down in (True, False)
        for cycle, timings in _runs(service, down)
    ]
    numbered = []
    so_far: Counter[tuple[int, str, bool]] = Counter()
    for timings, service, down, cycle in sorted(runs, key=lambda run: run[0][0].departure):
        hour, letter = timings[0].departure // HOUR, _LETTERS[service.route]
        serial = 2 * so_far[hour, letter, down] + (1 if down else 2)
        so_far[hour, letter, down] += 1
        numbered.append(Trip(f"{hour}{serial:02}{letter}", service, down, cycle, timings))
    return numbered


def _runs(service: Service, down: bool) -> Iterator[tuple[int, tuple[Timing, ...]]]:
    path = service.path.between(service.inner, service.outer)
    first, *between, last = (path if down else path.mirrored()).timings
    timings = (
        first._replace(arrival=first.departure - _AT_THE_PLATFORM),
        *between,
        last._replace(departure=last.arrival + _AT_THE_PLATFORM),
    )
    earliest = parse_clock(service.down_from if down else service.up_from)
    first_cycle = -((first.departure - earliest) // CYCLE)
    for train in range(service.trains):
        cycle = first_cycle + train * service.cycles_apart
        yield cycle, tuple(timing.later(cycle * CYCLE) for timing in timings)
