"""The train diagram as a sheet of SVG, for paper: a corridor down, and some hours across."""

import datetime
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple
from xml.sax.saxutils import escape
from zoneinfo import ZoneInfo

import numpy as np

from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import HOUR, MINUTE, day_start
from rescheduling.railway.text import Text
from rescheduling.traffic.arrays import NONE, Flags, Ints, stretches
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.refusal import Refusal

_WIDTH, _HEIGHT = 1400, 960  # fits A4 and Letter, on their sides
_LEFT, _RIGHT, _TOP, _BOTTOM = 170, 1380, 78, 905
_GAP_BETWEEN_LEGS = 1.8
_STEPS = (MINUTE, 2 * MINUTE, 5 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 3 * HOUR)
_MOST_NUMBERS = 250  # more would hide the lines
_LONGEST_NAME = 24
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

# Width and dashes tell the kinds apart in black and white.
_KINDS = {
    "plan": (Text("Plan", "計画"), 'stroke="#999" stroke-width=".7"'),
    "cancelled": (Text("Cancelled", "運休"), 'stroke="#b8271e" stroke-dasharray="1.5 3"'),
    "unformed": (Text("No formation", "編成なし"), 'stroke="#865600" stroke-dasharray="8 3 1 3"'),
    "forecast": (Text("Forecast", "予測"), 'stroke-width="1.5" stroke-dasharray="7 2.5"'),
    "actual": (Text("Actual", "実績"), 'stroke-width="2"'),
}


class _Row(NamedTuple):
    station: str
    y: float
    joined: bool  # to the row above


class _Stroke(NamedTuple):
    kind: str
    number: str
    colour: str
    points: list[tuple[float, float]]


def draw(
    days: Sequence[Forecast],
    legs: Sequence[Sequence[str]],
    span: tuple[int, int],
    title: Text,
    language: str | None,
) -> str:
    """`legs` are unbroken paths of station ids, and `span` is in Unix time. Newest day last."""
    sheet = _Sheet(days[-1].working.baseline.plan, legs, span, language)
    strokes = [stroke for day in days for stroke in sheet.strokes(day)]
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        'font-family="system-ui, \'Noto Sans CJK JP\', sans-serif" font-size="12">',
        f"<title>{sheet.words(title)}</title>",
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="#fff"/>',
        f'<text x="20" y="32" font-size="18" font-weight="600">{sheet.words(title)}</text>',
        *sheet.grid(),
        f'<clipPath id="paper"><path d="M{_LEFT} {_TOP}H{_RIGHT}V{_BOTTOM}H{_LEFT}z"/></clipPath>',
        '<g clip-path="url(#paper)">',
        *(box for day in days for box in sheet.incidents(day)),
        *_lines(strokes),
        *_numbers(strokes),
        "</g>",
        *sheet.now_line(days[-1]),
        *sheet.legend(),
        "</svg>",
    ]
    return "\n".join(parts)


class _Sheet:
    def __init__(
        self, plan: Plan, legs: Sequence[Sequence[str]], span: tuple[int, int], language: str | None
    ) -> None:
        self.plan, self.span, self.language = plan, span, language
        self.rows = _rows(plan, legs)
        self.hops: dict[tuple[str, str], tuple[float, float]] = {}
        for above, below in pairwise(self.rows):
            if below.joined:
                self.hops[above.station, below.station] = above.y, below.y
                self.hops[below.station, above.station] = below.y, above.y

    def words(self, text: Text) -> str:
        return _escaped(text.in_language(self.language))

    def x(self, instant: float) -> float:
        since, until = self.span
        return _LEFT + (_RIGHT - _LEFT) * (instant - since) / (until - since)

    def grid(self) -> Iterator[str]:
        since, until = self.span
        zone = ZoneInfo(self.plan.timezone)
        step = next((each for each in _STEPS if (until - since) / each <= 20), _STEPS[-1])
        for instant in range(-(-since // MINUTE) * MINUTE, until + 1, MINUTE):
            time = datetime.datetime.fromtimestamp(instant, zone)
            if (time.hour * HOUR + time.minute * MINUTE) % step == 0:
                x, shade = self.x(instant), "#ddd" if time.minute else "#aaa"
                yield f'<path d="M{x:.1f} {_TOP}V{_BOTTOM}" stroke="{shade}" stroke-width=".6"/>'
                yield f'<text x="{x:.1f}" y="{_TOP - 6}" text-anchor="middle">{time:%H:%M}</text>'
        names = {station.id: station.name for station in self.plan.stations}
        size = min(12, 0.95 * min(below.y - above.y for above, below in pairwise(self.rows)))
        for station, y, _ in self.rows:
            name = names[station].in_language(self.language)
            name = name[: _LONGEST_NAME - 1] + "…" if name[_LONGEST_NAME:] else name
            yield f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#ccc" stroke-width=".6"/>'
            yield (
                f'<text x="{_LEFT - 6}" y="{y + size / 3:.1f}" font-size="{size:.1f}" '
                f'text-anchor="end">{_escaped(name)}</text>'
            )

    def strokes(self, day: Forecast) -> Iterator[_Stroke]:
        working, planned = day.working, day.working.planned
        runs, arrived = day.moving[DEPARTURE::2], np.roll(day.happened[ARRIVAL::2], -1)
        in_plan = planned.onward.copy()
        in_plan[len(working.baseline.calls.train) :] = False
        yield from self._strokes(day, "plan", in_plan & runs, planned.times())
        yield from self._strokes(day, "cancelled", in_plan & ~working.runs, planned.times())
        yield from self._strokes(day, "unformed", working.runs & ~runs, working.calls.times())
        yield from self._strokes(day, "forecast", runs & ~arrived, day.times)
        yield from self._strokes(day, "actual", runs & arrived, day.times)

    def _strokes(self, day: Forecast, kind: str, hops: Flags, times: Ints) -> Iterator[_Stroke]:
        working, start = day.working, _start(day)
        colours = {route.id: route.colour for route in working.baseline.plan.routes}
        since, until = (each - start for each in self.span)
        reached = np.roll(times[ARRIVAL::2], -1)
        begun = np.minimum(times[ARRIVAL::2], times[DEPARTURE::2])
        hops = hops & (working.calls.line != NONE) & (reached >= since) & (begun <= until)
        for first, last in stretches(hops):
            train = working.trains[working.train_of(first)]
            points: list[tuple[float, float]] = []
            colour = _printable(colours.get(train.route))
            for call in range(first, last):
                hop = self.hops.get((working.station(call).id, working.station(call + 1).id))
                if points and (hop is None or hop[0] != points[-1][1]):
                    yield _Stroke(kind, train.number, colour, points)
                    points = []
                if hop is None:
                    continue
                arrival, departure, onward = times[2 * call : 2 * call + 3].tolist()
                if not points and working.schedules(2 * call) and arrival >= 0:
                    points.append((self.x(start + arrival), hop[0]))
                points += [(self.x(start + departure), hop[0]), (self.x(start + onward), hop[1])]
            if points:
                yield _Stroke(kind, train.number, colour, points)

    def incidents(self, day: Forecast) -> Iterator[str]:
        for incident in day.log.incidents.values():
            way = [day.working.layout.stations[n].id for n in incident.stations(day.working)]
            spans = [self.hops[hop] for hop in pairwise(way) if hop in self.hops]
            spans += [(row.y - 5, row.y + 5) for row in self.rows if way == [row.station]]
            left, right = (self.x(_start(day) + t) for t in (incident.start, incident.until))
            if not spans or right < _LEFT or left > _RIGHT:
                continue
            for one, other in spans:
                box = f"M{left:.1f} {one:.1f}H{right:.1f}V{other:.1f}H{left:.1f}z"
                yield f'<path class="incident" d="{box}" fill="#b8271e" opacity=".15"/>'
            place = f'x="{max(left, _LEFT) + 3:.1f}" y="{min(map(min, spans)) - 3:.1f}"'
            yield f'<text {place} fill="#b8271e">{self.words(incident.subject(day.working))}</text>'

    def now_line(self, day: Forecast) -> Iterator[str]:
        if _LEFT <= (x := self.x(_start(day) + day.now)) <= _RIGHT:
            yield f'<path d="M{x:.1f} {_TOP - 22}V{_BOTTOM}" stroke="#000" stroke-width=".8"/>'
            now = self.words(Text("Now", "現在"))
            yield f'<text x="{x:.1f}" y="{_TOP - 25}" text-anchor="middle">{now}</text>'

    def legend(self) -> Iterator[str]:
        for n, kind in enumerate(("actual", "forecast", "plan", "cancelled", "unformed")):
            (name, style), x, y = _KINDS[kind], _LEFT + 150 * n, _BOTTOM + 30
            yield f'<g stroke="#000"><path d="M{x} {y}h40" {style}/></g>'
            yield f'<text x="{x + 46}" y="{y + 4}">{self.words(name)}</text>'


def _rows(plan: Plan, legs: Sequence[Sequence[str]]) -> list[_Row]:
    """Spaced as on the desk: only partly to scale, so that close stations have room for names."""
    metres = {frozenset((section.a, section.b)): section.metres for section in plan.sections}
    steps = [frozenset(hop) for leg in legs for hop in pairwise(leg)]
    if not legs or any(len(leg) < 2 for leg in legs) or not metres.keys() >= set(steps):
        raise Refusal(
            "Those stations are not a stretch of this railway. Open the diagram from the desk.",
            "指定の駅はこの線区の区間ではありません。指令卓からダイヤ図を開いてください。",
        )
    mean, y, rows = sum(metres[step] for step in steps) / len(steps) or 1, 1.0, []
    for leg in legs:
        rows.append(_Row(leg[0], y, joined=False))
        for hop in pairwise(leg):
            y += 0.75 + 0.25 * metres[frozenset(hop)] / mean
            rows.append(_Row(hop[1], y, joined=True))
        y += _GAP_BETWEEN_LEGS
    scale = (_BOTTOM - _TOP) / (rows[-1].y + 1)
    return [row._replace(y=_TOP + scale * row.y) for row in rows]


def _lines(strokes: list[_Stroke]) -> Iterator[str]:
    for kind, (_, style) in _KINDS.items():
        yield f'<g class="{kind}" fill="none" stroke-linejoin="round" {style}>'
        for stroke in (each for each in strokes if each.kind == kind):
            points = " ".join(f"{x:.1f},{y:.1f}" for x, y in stroke.points)
            own = f' stroke="{stroke.colour}"' if kind in ("actual", "forecast") else ""
            name = f"<title>{_escaped(stroke.number)}</title>"
            yield f'<polyline points="{points}"{own}>{name}</polyline>'
        yield "</g>"


def _numbers(strokes: list[_Stroke]) -> Iterator[str]:
    """Along each line, on the first run between stations that is on the sheet and has room."""
    drawn = [each for each in strokes if each.kind != "plan"]
    taken: list[tuple[float, float]] = []
    for stroke in drawn if len(drawn) <= _MOST_NUMBERS else ():
        for (x, y), (to_x, to_y) in pairwise(stroke.points):
            mid_x, mid_y = (x + to_x) / 2, (y + to_y) / 2
            if y == to_y or not _LEFT + 15 < mid_x < _RIGHT - 15:
                continue
            if all(abs(mid_x - a) > 30 or abs(mid_y - b) > 30 for a, b in taken):
                taken.append((mid_x, mid_y))
                turn = f"rotate({np.degrees(np.arctan2(to_y - y, to_x - x)):.0f})"
                yield (
                    f'<text transform="translate({mid_x:.1f} {mid_y:.1f}) {turn}" y="-3" '
                    f'font-size="10" text-anchor="middle">{_escaped(stroke.number)}</text>'
                )
                break


def _printable(colour: str | None) -> str:
    """A route's colour, darkened if it would be lost on white."""
    if not colour or not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
        return "#145fb0"
    channels = np.array(list(bytes.fromhex(colour[1:])))
    channels = channels * min(1, 125 / max(1, channels @ (0.2126, 0.7152, 0.0722)))
    return "#" + bytes(channels.astype(int).tolist()).hex()


def _start(day: Forecast) -> int:
    plan = day.working.baseline.plan
    return int(day_start(plan.date, plan.timezone).timestamp())


def _escaped(words: str) -> str:
    return escape(_NOT_XML.sub("", words))
