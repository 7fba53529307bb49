"""Scores and spreads as the page draws them, and the ranking as a table."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from statistics import median
from typing import Any

import numpy as np

from rescheduling.punctuality import wire
from rescheduling.punctuality.own_days import station_ids
from rescheduling.punctuality.period import Average, Period
from rescheduling.punctuality.propagation import Rules, Spread
from rescheduling.punctuality.records import Point, Recorded
from rescheduling.punctuality.ways import patterns_of
from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.spreadsheet import to_csv
from rescheduling.railway.text import Text
from rescheduling.traffic.arrays import UNKNOWN, Flags, Ints, ints, where

EVENTS = ("arrival", "departure")
_RANKED, _CORRIDORS, _AROUND = 1000, 12, 20 * MINUTE


class Naming:
    """The railway's names for trains and stops, where the records are of this railway."""

    def __init__(self, plan: Plan) -> None:
        names = {station.id: station.name for station in plan.stations}
        self._stops = {name: names[each] for name, each in station_ids(plan).items()}
        order = {station.id: n for n, station in enumerate(plan.stations)}
        self._order = {name: order[each] for name, each in station_ids(plan).items()}
        self._trains = {train.id: train.number for train in plan.trains}

    def train(self, name: str) -> wire.Name:
        return wire.Name(name, Text.same(self._trains.get(name, name)))

    def stop(self, name: str) -> wire.Name:
        return wire.Name(name, self._stops.get(name) or Text.same(name))

    def upright(self, corridor: wire.Corridor, stops: Sequence[str]) -> wire.Corridor:
        """In the railway's order of stations, whichever way the trains that gave it ran."""
        top, bottom = (self._order.get(stops[corridor.stops[end]]) for end in (0, -1))
        if top is None or bottom is None or top <= bottom:
            return corridor
        positions = [corridor.positions[-1] - each for each in reversed(corridor.positions)]
        return wire.Corridor(corridor.stops[::-1], positions)


def corridors(day: Recorded, stops: Sequence[str]) -> list[wire.Corridor]:
    """The longest stopping patterns that each add a stop."""
    index, times = {name: n for n, name in enumerate(stops)}, day.planned.reshape(-1, 2).max(axis=1)
    runs: dict[tuple[int, ...], list[Ints]] = {}
    for pattern, (first, end) in zip(patterns_of(day), pairwise(day.starts.tolist()), strict=True):
        runs.setdefault(pattern, []).append(times[first:end])
    found, drawn = list[wire.Corridor](), set[int]()
    for pattern in sorted(runs, key=lambda each: (-len(set(each)), -len(runs[each]))):
        if len(set(pattern)) > 1 and not drawn.issuperset(pattern) and len(found) < _CORRIDORS:
            drawn.update(pattern)
            hops = (_running(runs[pattern], hop) for hop in range(len(pattern) - 1))
            places = zip(pattern, accumulate(hops, initial=0), strict=True)
            known = [(index[n], at) for s, at in places if (n := day.names["stop"][s]) in index]
            found.append(wire.Corridor([stop for stop, _ in known], [at for _, at in known]))
    return [each for each in found if len(each.stops) > 1]


def _running(runs: list[Ints], hop: int) -> int:
    taken = [int(t[hop + 1] - t[hop]) for t in runs if UNKNOWN not in (t[hop], t[hop + 1])]
    return max(round(median(taken)) if taken else 0, MINUTE)


def _chosen(period: Period, asked: wire.Selection) -> Flags:
    return (period.planned.median >= asked.since) & (period.planned.median <= asked.until)


def ranking(period: Period, asked: wire.Selection) -> Ints:
    order = period.ranking(getattr(period, asked.by), asked.average)
    return order[_chosen(period, asked)[order]]


def scores(
    period: Period, asked: wire.Selection, source: wire.Source, day: Recorded, naming: Naming
) -> wire.Scores:
    """`day` is the one whose stopping patterns make the corridors."""
    trains = list(dict.fromkeys(point.train for point in period.points))
    stops = list(dict.fromkeys(point.stop for point in period.points))
    train_of, stop_of = ({name: n for n, name in enumerate(names)} for names in (trains, stops))
    rows = [(train_of[p.train], stop_of[p.stop], p.event, p.visit) for p in period.points]
    table, kept = np.array(rows, np.int32).reshape(-1, 4), where(_chosen(period, asked))
    kept = kept[np.lexsort((period.position[kept], period.planned.median[kept], table[kept, 0]))]
    place = np.zeros(len(table), np.int32)
    place[kept] = np.arange(len(kept))

    def averages(score: Average) -> wire.Averages:
        return wire.Averages(*(each[kept].round(1).tolist() for each in score))

    train, stop, event, visit = table[kept].T.tolist()
    return wire.Scores(
        source,
        period.dates,
        list(map(naming.train, trains)),
        list(map(naming.stop, stops)),
        [naming.upright(each, stops) for each in corridors(day, stops)],
        train,
        stop,
        event,
        visit,
        period.planned.median[kept].astype(int).tolist(),
        period.days[kept].tolist(),
        period.rare[kept].tolist(),
        period.late_days[kept].tolist(),
        period.primary_days[kept].tolist(),
        period.knock_on_days[kept].tolist(),
        averages(period.delay),
        averages(period.dps),
        averages(period.mdps),
        averages(period.passengers) if period.counted else None,
        place[ranking(period, asked)[:_RANKED]].tolist(),
    )


def point_rows(period: Period, order: Ints) -> list[dict[str, Any]]:
    """A score with no suffix is the mean."""
    columns = {"planned": period.planned.median.astype(int).clip(0)}
    columns |= {
        n: getattr(period, n) for n in ("days", "late_days", "primary_days", "knock_on_days")
    }
    for kind in ("delay", "dps", "mdps", *["passengers"] * period.counted):
        columns[kind], columns[f"{kind}_median"] = getattr(period, kind)
    values = zip(*(column[order].tolist() for column in columns.values()), strict=True)
    points = (period.points[n] for n in order.tolist())
    return [
        point._asdict() | {"event": EVENTS[point.event], **dict(zip(columns, row, strict=True))}
        for point, row in zip(points, values, strict=True)
    ]


def ranking_table(
    period: Period, asked: wire.Selection, naming: Naming, language: str | None
) -> bytes:
    rows = point_rows(period, ranking(period, asked))
    for row in rows:
        row |= {key: round(value, 2) for key, value in row.items() if isinstance(value, float)}
        row["train"] = naming.train(row["train"]).name.en
        row["stop"] = naming.stop(row["stop"]).name.in_language(language)
        row["planned"] = clock(row["planned"], exact=True)
    header = ["rank", *(rows[0] if rows else ())]
    return to_csv(header, ([rank, *row.values()] for rank, row in enumerate(rows, 1)))


def _find(day: Recorded, point: Point) -> int | None:
    if point.train not in day.names["train"] or point.stop not in day.names["stop"]:
        return None
    train, stop = day.names["train"].index(point.train), day.names["stop"].index(point.stop)
    visits = where((day.train == train) & (day.stop == stop) & (day.visit == point.visit))
    return next((e for e in (2 * visits + point.event).tolist() if day.known[e]), None)


def point_days(days: Sequence[Recorded], point: Point, rules: Rules) -> Iterator[wire.PointDay]:
    for day in days:
        if (event := _find(day, point)) is not None:
            spread = Spread(day, rules)
            dps, mdps, people = spread.scores[event].tolist()
            yield wire.PointDay(
                day.date, day.delay.item(event), dps, mdps, people, spread.origin(event)
            )


def point_spread(day: Recorded, point: Point, rules: Rules, naming: Naming) -> wire.PointSpread:
    names = list(map(naming.train, day.names["train"])), list(map(naming.stop, day.names["stop"]))
    ways = [naming.upright(each, day.names["stop"]) for each in corridors(day, day.names["stop"])]
    if (origin := _find(day, point)) is None:
        return wire.PointSpread(day.date, *names, ways, [], None, [])
    source, target = Spread(day, rules).from_point(origin)
    times = day.actual[np.append(target, origin)]
    events = where(
        day.known & (day.actual >= times.min() - _AROUND) & (day.actual <= times.max() + _AROUND)
    )
    columns = (
        day.train[events // 2],
        day.stop[events // 2],
        events % 2,
        day.planned[events],
        day.actual[events],
    )
    rows = [wire.Event(*row) for row in np.column_stack(columns).tolist()]
    first, second, (own,) = (
        np.searchsorted(events, each).tolist() for each in (source, target, ints([origin]))
    )
    return wire.PointSpread(
        day.date, *names, ways, rows, own, list(zip(first, second, strict=True))
    )
