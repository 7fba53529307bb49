"""Crew bases and relief stations for a railway that names none."""

from collections import Counter

import numpy as np

from crew.pieces import Pieces, cut_pieces, routes_known, types_of
from crew.roster import Base, LabourRules
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import Ints, where
from rescheduling.traffic.forecast import Forecast

_BUSY = 20  # trains that start at a station in a day
_BASES_APART = 35 * MINUTE  # by taxi
_TOO_FAR = 90 * MINUTE


def choose_stations(day: Forecast, rules: LabourRules, taxi: Ints) -> tuple[list[int], set[str]]:
    """The bases, which are the busiest termini some way apart; and the relief stations."""
    layout, calls = day.working.layout, day.working.calls
    starts = Counter(cut_pieces(day, rules, ()).origin.tolist())
    bases: list[int] = []
    for station, count in starts.most_common():
        nearest = taxi[station, bases].min(initial=_TOO_FAR)
        if nearest >= (_BASES_APART if count >= _BUSY else _TOO_FAR):
            bases.append(station)
    busy = (station for station, count in starts.items() if count >= _BUSY)
    reliefs = {layout.stations[station].id for station in (*bases, *busy)}
    while True:  # a long piece is halved at a stop
        pieces = cut_pieces(day, rules, reliefs)
        for piece in where(pieces.arrives - pieces.departs > 2 * rules.longest_drive // 3):
            inside = np.arange(pieces.first[piece] + 1, pieces.last[piece])
            if len(stops := inside[calls.stops[inside]]):
                middle = (pieces.departs[piece] + pieces.arrives[piece]) // 2
                nearest_stop = stops[np.abs(calls.arrival[stops] - middle).argmin()]
                reliefs.add(day.working.station(nearest_stop).id)
                break
        else:
            return bases, reliefs


def teach(day: Forecast, pieces: Pieces, bases: list[int], taxi: Ints) -> tuple[Base, ...]:
    """A base knows the ways of the trains that stop there. The nearest learns what none knows."""
    stations, calls = day.working.layout.stations, day.working.calls

    def named(indexes: Ints) -> frozenset[str]:
        return frozenset(stations[each].id for each in np.unique(indexes).tolist())

    calling = (calls.train[(calls.station == base) & calls.stops] for base in bases)
    routes = [named(calls.station[np.isin(calls.train, trains)]) for trains in calling]
    known = np.array([routes_known(day, pieces, each) for each in routes]).any(axis=0)
    for piece in where(np.asarray(~known)) if bases else ():
        way = calls.station[pieces.first[piece] : pieces.last[piece] + 1]
        routes[taxi[way[0], bases].argmin()] |= named(way)
    sets, which = types_of(day, pieces)
    worked = (np.unique(which[routes_known(day, pieces, each)]).tolist() for each in routes)
    return tuple(
        Base(stations[base].id, route, frozenset().union(*(sets[each] for each in kinds)))
        for base, route, kinds in zip(bases, routes, worked, strict=True)
    )
