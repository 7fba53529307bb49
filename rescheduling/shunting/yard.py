"""A station as its signaller knows it, derived from the plan. Tracks are given by id."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from rescheduling.railway.plan import Move
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast, undisturbed
from rescheduling.traffic.memo import kept
from rescheduling.traffic.network import Wait
from rescheduling.traffic.runs import Movements, Rest

_CROSSING_GAP, _CLEAN, _SIDING_TURN = 30, 60, 120
_SHORTEST_SHARE = 0.75  # of the rules' shunting time, for a route that runs straight across

StayKey = tuple[int, int]
"""A formation between two trains: the call by which it came, and its place in that train.

For one that was stabled overnight, NONE and the formation.
"""


class Way(NamedTuple):
    """A route through a throat, between a platform and a siding or a neighbouring station."""

    platform: str
    end: str | int  # a siding's id, or a station's index
    outward: bool


class Yard(NamedTuple):
    station: int
    platforms: tuple[str, ...]
    sidings: tuple[str, ...]  # the first half at one end of the station, the rest at the other
    routes: dict[tuple[str, str], int]  # seconds, by platform and siding
    crosses: dict[Way, frozenset[Way]]
    crossing_gap: int
    track_gap: int
    clean: int  # to clear and clean a train that ends
    siding_turn: int  # to change ends in a siding
    planned: dict[StayKey, str]  # the siding of each stay that has one in the plan


class _Passage(NamedTuple):
    start: int
    end: int
    way: Way


def stay_key(movements: Movements, rest: Rest) -> StayKey:
    if rest.before == NONE:
        return NONE, rest.formation
    run = movements.runs[rest.before]
    return run.last, run.formations.index(rest.formation)


@kept(64)
def yard_of(baseline: Baseline, station: int) -> Yard:
    """No time is longer than the plan allows, and routes that it uses at once do not cross."""
    day, place = undisturbed(baseline), baseline.layout.stations[station]
    stays = sorted(_stays(day, station))
    platforms = tuple(track.id for track in place.tracks if not track.siding)
    sidings = [track.id for track in place.tracks if track.siding]
    names = (f"S{n}" for n in range(1, 10**4) if f"S{n}" not in baseline.layout.tracks_at[station])
    while len(sidings) < max(place.stabling, sum(since == UNKNOWN for since, *_ in stays)):
        sidings.append(next(names))
    shortest = min((until - since for since, until, *_ in stays), default=NEVER)
    shunt = max(0, min(baseline.plan.rules.shunt, shortest // 2))
    routes, crosses = _throats(platforms, sidings, shunt)
    for one, other in _main_crossings(baseline, station, platforms):
        crosses[one].add(other)
        crosses[other].add(one)
    passages = list(_main_passages(day, station))
    planned = _allot(stays, sidings, routes, crosses, passages)
    passages.sort(key=lambda passage: passage.start)
    for index, first in enumerate(passages):
        for second in passages[index + 1 :]:
            if second.start >= first.end + _CROSSING_GAP:
                break
            crosses[first.way].discard(second.way)
            crosses[second.way].discard(first.way)
    queues, events = day.solution.queues, day.working.calls.station[day.visits.call_event // 2]
    reuses = queues.enter_arc[
        (queues.uses.wait == Wait.TRACK) & (events[queues.uses.enter] == station)
    ]
    reuses = reuses[queues.arcs.source[reuses] != NONE]
    track_gap = int(queues.arcs.weight[reuses].min(initial=baseline.plan.rules.track_reuse))
    return Yard(
        station,
        platforms,
        tuple(sidings),
        routes,
        {way: frozenset(others) for way, others in crosses.items() if others},
        _CROSSING_GAP,
        track_gap,
        _CLEAN,
        max(0, min(_SIDING_TURN, shortest - 2 * shunt)),
        planned,
    )


def _throats(
    platforms: tuple[str, ...], sidings: list[str], shunt: int
) -> tuple[dict[tuple[str, str], int], dict[Way, set[Way]]]:
    """Every siding is joined to every platform, in a fan at each end of the station."""
    routes, crosses, half = {}, defaultdict(set), (len(sidings) + 1) // 2
    for fan in (sidings[:half], sidings[half:]):
        pairs = list(product(enumerate(platforms), enumerate(fan)))
        for (p, platform), (s, siding) in pairs:
            across = abs((p + 0.5) / len(platforms) - (s + 0.5) / len(fan))
            routes[platform, siding] = int(shunt * min(1, _SHORTEST_SHARE + across / 3)) // 5 * 5
        ways = [(p, s, Way(a, b, out)) for (p, a), (s, b) in pairs for out in (True, False)]
        for (p, s, one), (q, t, other) in combinations(ways, 2):
            if (p - q) * (s - t) < 0 or (p == q and one.outward != other.outward):
                crosses[one].add(other)
                crosses[other].add(one)
    return routes, crosses


def _main_crossings(
    baseline: Baseline, station: int, platforms: tuple[str, ...]
) -> Iterator[tuple[Way, Way]]:
    def ways(moves: tuple[Move, ...]) -> list[Way]:
        return [
            Way(platform, baseline.layout.station_index[move.neighbour], not move.arriving)
            for move in moves
            for platform in ([move.track] if move.track else platforms)
        ]

    for crossing in baseline.plan.crossings:
        if baseline.layout.station_index[crossing.station] == station:
            pairs = product(ways(crossing.first), ways(crossing.second))
            yield from ((one, other) for one, other in pairs if one != other)


def _platform(day: Forecast, visit: int) -> str:
    return day.working.layout.tracks[
        int(day.solution.tracks[day.network.stands.of_visit[visit]])
    ].id


def _main_passages(day: Forecast, station: int) -> Iterator[_Passage]:
    visits, stations = day.visits, day.working.calls.station
    for event in where(visits.moves & (stations[visits.call_event // 2] == station)).tolist():
        outward, time = event % 2 == DEPARTURE, day.time.item(event)
        neighbour = stations.item(visits.call[event // 2] + (1 if outward else -1))
        yield _Passage(time, time, Way(_platform(day, event // 2), neighbour, outward))


_Stay = tuple[int, int, StayKey, str, str]  # since, until, key, and the platform before and after


def _stays(day: Forecast, station: int) -> Iterator[_Stay]:
    visits, movements = day.visits, day.network.movements
    for rest in movements.rests:
        if rest.station == station and rest.then == "stable":
            since, until, before, after = UNKNOWN, NEVER, "", ""
            if rest.before != NONE:
                visit = visits.last.item(rest.before)
                since, before = day.time.item(2 * visit + DEPARTURE), _platform(day, visit)
            if rest.after != NONE:
                visit = visits.first.item(rest.after)
                until, after = day.time.item(2 * visit + ARRIVAL), _platform(day, visit)
            yield since, until, stay_key(movements, rest), before, after


def _allot(
    stays: list[_Stay],
    sidings: list[str],
    routes: dict[tuple[str, str], int],
    crosses: dict[Way, set[Way]],
    passages: list[_Passage],
) -> dict[StayKey, str]:
    """Give each stay the free siding whose shunts cross fewest others, and note their passages."""
    free_from, planned, shunts = dict.fromkeys(sidings, UNKNOWN), {}, list[_Passage]()

    def moves(stay: _Stay, siding: str) -> list[_Passage]:
        since, until, _, before, after = stay
        out = (
            [_Passage(since, since + routes[before, siding], Way(before, siding, True))]
            if before
            else []
        )
        back = (
            [_Passage(until - routes[after, siding], until, Way(after, siding, False))]
            if after
            else []
        )
        return out + back

    def crossed(stay: _Stay, siding: str) -> int:
        return sum(
            other.way in crosses[own.way]
            for own in moves(stay, siding)
            for other in shunts
            if own.start < other.end + _CROSSING_GAP and other.start < own.end + _CROSSING_GAP
        )

    for stay in stays:
        shunts[:] = (each for each in shunts if each.end + _CROSSING_GAP > stay[0])
        siding = min(
            sidings, key=lambda s: (max(free_from[s], stay[0]), crossed(stay, s), free_from[s])
        )
        planned[stay[2]], free_from[siding] = siding, stay[1]
        shunts += moves(stay, siding)
        passages += moves(stay, siding)
    return planned
