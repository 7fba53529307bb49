"""A railway's contingency plans, in the words that its staff write. docs/recovery.md has the
format.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from rescheduling.railway.service_time import DAY, MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.recovery.obstruction import Obstruction
from rescheduling.traffic.lookup import Directory
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

ALL = "all"


class Turn(NamedTuple):
    """Trains turn back short of the obstruction, at these stations or else at the nearest."""

    route: str
    stations: tuple[int, ...] = ()


class CancelPart(NamedTuple):
    route: str
    a: int
    b: int


class Works(NamedTuple):
    """At a station, the formations of one route's cut trains work another's, and back again."""

    station: int
    route: str
    other: str


class Stays(NamedTuple):
    station: int
    route: str


class StopAt(NamedTuple):
    route: str
    station: int


class OneLine(NamedTuple):
    """Both ways over the line that is still open."""

    wanted: bool = True


Rule = Turn | CancelPart | Works | Stays | StopAt | OneLine


class Pattern(NamedTuple):
    name: str
    sections: frozenset[frozenset[int]]
    least: int  # seconds for which the line is shut
    most: int
    rules: tuple[Rule, ...]

    def fits(self, obstruction: Obstruction) -> bool:
        lasts = obstruction.incident.until - obstruction.incident.start
        shut = {frozenset(ends) for ends in pairwise(obstruction.stations)}
        return shut <= self.sections and self.least <= lasts <= self.most


class Fault(NamedTuple):
    line: int
    why: Text


class _Reader:
    def __init__(self, working: WorkingTimetable) -> None:
        self.working, self.directory = working, Directory(working)
        self.patterns: list[Pattern] = []
        self.name = ""
        # Each sentence in English, and in Japanese.
        self.sentences: list[tuple[str, Callable[..., None]]] = [
            (r"pattern (.+)|パターン:? ?(.+)", self._name),
            (
                r"when (.+?) to (.+?) is shut(?: for (\d{1,4}) to (\d{1,4}) minutes)?|"
                r"(.+?)[〜~](.+?)間?が(?:(\d{1,4})[〜~](\d{1,4})分)?不通のとき",
                self._when,
            ),
            (r"turn (.+?) at (.+)|(.+?)を(.+)で折返し", self._turn),
            (r"cancel (.+?) from (.+?) to (.+)|(.+?)を(.+?)[〜~](.+?)間?で運休", self._cancel),
            (r"at (.+?), (.+?) works (.+)|(.+?)で(.+?)の編成を(.+)に充当", self._works),
            (r"at (.+?), (.+) stays|(.+?)で(.+)の編成を留置", self._stays),
            (r"stop (.+?) at (.+)|(.+?)を(.+)に臨時停車", self._stop),
            (r"work both ways over the open line|単線運転", lambda: self._add(OneLine())),
        ]

    def read(self, line: str) -> None:
        for form, take in self.sentences:
            if match := re.fullmatch(form, line, re.IGNORECASE):
                take(*(part.strip() for part in match.groups() if part is not None))
                return
        raise Refusal(
            "This line is not understood. Start it with pattern, when, turn, cancel, at or stop.",
            "パターンの文として読めません。書式の例を参照してください。",
        )

    def _route(self, name: str) -> str:
        if name.casefold() in (ALL, "全列車"):
            return ALL
        routes = self.working.baseline.plan.routes
        for route in routes:
            if name.casefold() in (
                _plain(each).casefold() for each in (route.id, route.name.en, route.name.ja)
            ):
                return route.id
        raise Refusal(
            "There is no route {name}. There are: all, {routes}.",
            "系統 {name} はありません。あるのは 全列車, {routes} です。",
            name=name,
            routes=", ".join(route.id for route in routes),
        )

    def _turnback(self, name: str) -> int:
        station = self.directory.station(name)
        if not self.working.layout.stations[station].turnback:
            raise Refusal("Trains cannot turn back at {s}.", "{s}では折り返せません。", s=name)
        return station

    def _add(self, rule: Rule) -> None:
        if not self.patterns or self.name:
            raise Refusal(
                "Say first when the pattern applies.",
                "先に適用条件（〜が不通のとき）を書いてください。",
            )
        self.patterns[-1] = self.patterns[-1]._replace(rules=(*self.patterns[-1].rules, rule))

    def _name(self, name: str) -> None:
        self.name = name

    def _when(self, a: str, b: str, least: str = "0", most: str = "") -> None:
        name, self.name, layout = self.name or f"{a}–{b}", "", self.working.layout
        # It stands even if a name is wrong, so that its other lines are judged by themselves.
        self.patterns.append(
            Pattern(
                name, frozenset(), MINUTE * int(least), MINUTE * int(most) if most else 3 * DAY, ()
            )
        )
        way = layout.path(*(layout.stations[each].id for each in self.directory.ends(a, b)))
        self.patterns[-1] = self.patterns[-1]._replace(
            sections=frozenset(map(frozenset, pairwise(way)))
        )

    def _turn(self, route: str, stations: str) -> None:
        names = re.split(r" and |と(?=.)", stations, maxsplit=1)
        self._add(Turn(self._route(route), tuple(self._turnback(each.strip()) for each in names)))

    def _cancel(self, route: str, a: str, b: str) -> None:
        self._add(
            CancelPart(self._route(route), self.directory.station(a), self.directory.station(b))
        )

    def _works(self, station: str, route: str, other: str) -> None:
        self._add(Works(self.directory.station(station), self._route(route), self._route(other)))

    def _stays(self, station: str, route: str) -> None:
        if not self.working.layout.stations[index := self.directory.station(station)].stabling:
            raise Refusal("{s} has no siding or depot.", "{s}には留置線がありません。", s=station)
        self._add(Stays(index, self._route(route)))

    def _stop(self, route: str, station: str) -> None:
        self._add(StopAt(self._route(route), self.directory.station(station)))


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).replace("\ufeff", "").split())


def read_patterns(text: str, working: WorkingTimetable) -> tuple[list[Pattern], list[Fault]]:
    """The sound patterns, and every fault of the others."""
    reader, faults, spoilt = _Reader(working), [], set()
    for number, line in enumerate(text.splitlines(), 1):
        if (line := _plain(line).rstrip(".。")) and not line.startswith("#"):
            try:
                reader.read(line[:400])
            except Refusal as refusal:
                faults.append(Fault(number, refusal.reason))
                spoilt.add(len(reader.patterns) - 1)
    return [each for n, each in enumerate(reader.patterns) if n not in spoilt], faults


def default_patterns(working: WorkingTimetable) -> Iterator[Text]:
    """One for each stretch between turnbacks, as staff would write it."""
    layout, seen = working.layout, set[frozenset[int]]()
    names = [station.name for station in layout.stations]
    # An id stands in where a name would be ambiguous.
    named = [
        n if names.count(n) == 1 else Text.same(s.id)
        for n, s in zip(names, layout.stations, strict=True)
    ]

    def end(before: int, here: int) -> int:
        while not layout.stations[here].turnback and len(layout.neighbours[here]) == 2:
            before, here = here, next(n for n in layout.neighbours[here] if n != before)
            if frozenset((before, here)) in seen:
                break
            seen.add(frozenset((before, here)))
        return here

    for a, b in sorted(layout.lines_between):
        if frozenset((a, b)) not in seen:
            seen.add(frozenset((a, b)))
            ends = end(b, a), end(a, b)
            turnbacks = [named[each] for each in ends if layout.stations[each].turnback]
            if turnbacks and ends[0] != ends[1]:
                yield say(
                    "when {a} to {b} is shut\n  turn all at {x}"
                    + " and {y}" * (len(turnbacks) - 1),
                    "{a}〜{b}間が不通のとき\n  全列車を{x}"
                    + "と{y}" * (len(turnbacks) - 1)
                    + "で折返し",
                    a=named[ends[0]],
                    b=named[ends[1]],
                    x=turnbacks[0],
                    y=turnbacks[-1],
                )
