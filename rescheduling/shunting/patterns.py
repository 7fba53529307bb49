"""The two lists of patterns that a station's staff keep, and the lists that they start from."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Annotated, Literal

from msgspec import Meta, Struct

from rescheduling.railway.text import Text, say
from rescheduling.shunting.yard import Yard
from rescheduling.traffic.arrays import where
from rescheduling.traffic.baseline import Baseline

ANY, NO_TRAIN = "", "-"
_BY_SIDING_PENALTY = 10

_Name = Annotated[str, Meta(max_length=200, pattern=r"^[^\x00-\x1f\ud800-\udfff]*$")]
_Priority = Annotated[int, Meta(ge=1, le=9999)]
_Seconds = Annotated[int, Meta(ge=0, le=7200)]
YesNo = Literal["", "yes", "no"]


class TrackPattern(Struct, frozen=True, forbid_unknown_fields=True):
    """Platforms to try for a job that fits the conditions. A blank condition fits any."""

    arrives_from: _Name = ANY  # a neighbour's id, or NO_TRAIN
    departs_to: _Name = ANY
    was_arrival: _Name = ANY  # its platforms as things stand
    was_departure: _Name = ANY
    coupling: YesNo = ""
    same_train: YesNo = ""
    priority: _Priority = 1
    arrival: _Name = ""
    departure: _Name = ""
    shunt: bool = False
    penalty: _Seconds = 0


class RoutePattern(Struct, frozen=True, forbid_unknown_fields=True):
    """A siding to try between two platforms. A blank platform fits any, or none."""

    siding: _Name
    arrival: _Name = ANY
    departure: _Name = ANY
    priority: _Priority = 1
    seconds: _Seconds = 0  # the least from platform to platform, if more than the routes take


class Patterns(Struct, frozen=True, forbid_unknown_fields=True):
    tracks: Annotated[tuple[TrackPattern, ...], Meta(max_length=5000)]
    routes: Annotated[tuple[RoutePattern, ...], Meta(max_length=5000)]
    threshold: _Seconds = 0  # the added delay at which a pattern is good enough
    most_moved: Annotated[int, Meta(ge=0, le=20)] = 2  # other jobs that may be moved for routes


def reachable(
    baseline: Baseline, yard: Yard, neighbour: int, *, starting: bool = False
) -> list[str]:
    """The platforms for a neighbour's trains, with the most used first."""
    layout, calls = baseline.layout, baseline.calls
    hops = where(calls.onward)
    ends = calls.station[hops], calls.station[hops + 1]
    ours = hops[(ends[starting] == neighbour) & (ends[not starting] == yard.station)]
    used = Counter(calls.track[ours + (not starting)].tolist())
    tracks = sorted(
        baseline.platforms(yard.station, neighbour, starting=starting),
        key=lambda track: -used[track],
    )
    return [layout.tracks[track].id for track in tracks]


def derive_patterns(baseline: Baseline, yard: Yard) -> Patterns:
    """A turn at the platform comes before one by a siding."""
    layout = baseline.layout
    ins, outs = (
        {
            layout.stations[n].id: reachable(baseline, yard, n, starting=starting)
            for n in layout.neighbours[yard.station]
        }
        for starting in (False, True)
    )

    def tracks() -> Iterator[TrackPattern]:
        for name in ins:
            for way, platforms in (((name, ANY), ins[name]), ((NO_TRAIN, name), outs[name])):
                for rank, each in enumerate(platforms, 1):
                    yield TrackPattern(*way, priority=rank, arrival=each, departure=each)
        for origin, goal in product(ins, outs):
            for rank, (a, d) in enumerate(product(ins[origin], outs[goal]), len(ins[origin]) + 1):
                yield TrackPattern(
                    origin,
                    goal,
                    coupling="no",
                    same_train="no",
                    priority=rank,
                    arrival=a,
                    departure=d,
                    shunt=True,
                    penalty=_BY_SIDING_PENALTY,
                )

    routes = (RoutePattern(siding, priority=rank) for rank, siding in enumerate(yard.sidings, 1))
    return Patterns(tuple(tracks()), tuple(routes), threshold=_BY_SIDING_PENALTY)


def faults(baseline: Baseline, yard: Yard, patterns: Patterns) -> Iterator[tuple[str, int, Text]]:
    """Each impossible pattern: its list, its index there, and why."""
    for index, track in enumerate(patterns.tracks):
        yield from (("tracks", index, why) for why in _track_faults(baseline, yard, track))
    for index, route in enumerate(patterns.routes):
        ends = [each for each in (route.arrival, route.departure) if each]
        missing = [each for each in ends if (each, route.siding) not in yard.routes]
        if route.siding not in yard.sidings:
            yield (
                "routes",
                index,
                say("There is no siding {s}", "留置線 {s} はありません", s=route.siding),
            )
        elif missing:
            en, ja = "No route joins track {t} to {s}", "{t}番線と{s}を結ぶ進路はありません"
            yield "routes", index, say(en, ja, t=missing[0], s=route.siding)
        elif 0 < route.seconds < (least := sum(yard.routes[each, route.siding] for each in ends)):
            en, ja = "The shunts alone take {n} s", "入換だけで{n}秒かかります"
            yield "routes", index, say(en, ja, n=least)


def _track_faults(baseline: Baseline, yard: Yard, pattern: TrackPattern) -> Iterator[Text]:
    layout = baseline.layout
    neighbours = {layout.stations[n].id: n for n in layout.neighbours[yard.station]}
    for name in {pattern.arrives_from, pattern.departs_to} - {ANY, NO_TRAIN, *neighbours}:
        yield say(
            "{name} is not a neighbouring station", "{name} は隣接駅ではありません", name=name
        )
    named = {
        pattern.arrival,
        pattern.departure,
        *filter(None, (pattern.was_arrival, pattern.was_departure)),
    }
    for track in sorted(named - {*yard.platforms}):
        yield say("There is no platform “{t}”", "「{t}」番線はありません", t=track)
    if pattern.arrival != pattern.departure and not pattern.shunt:
        yield Text(
            "Two platforms need a shunt between them", "着発番線が異なる場合は入換が必要です"
        )
    starts = pattern.shunt or pattern.arrives_from == NO_TRAIN
    ends = (
        (pattern.arrives_from, pattern.arrival, False),
        (pattern.departs_to if starts else ANY, pattern.departure, True),
    )
    for name, track, starting in ends:
        known = name in neighbours and track in yard.platforms
        if known and track not in reachable(baseline, yard, neighbours[name], starting=starting):
            en, ja = "No route joins track {t} to {s}", "{t}番線と{s}方を結ぶ進路はありません"
            yield say(en, ja, t=track, s=layout.station(name).name)
