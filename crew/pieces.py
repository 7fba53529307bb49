"""Pieces: the parts of the day's runs between places where a crew can change."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from crew.roster import Base, LabourRules
from rescheduling.traffic.arrays import NONE, Flags, Ints, full, ints, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast


class Pieces(NamedTuple):
    """In order of departure. What runs over another railway is in none."""

    first: Ints
    last: Ints
    origin: Ints
    destination: Ints
    departs: Ints
    arrives: Ints
    begun: Flags
    empty: Flags
    through: Ints  # the same train's next piece
    onward: Ints  # the next piece for a crew that stays with its formation
    turn: Ints  # the time that such a crew needs
    of_hop: Ints  # by call
    leaving: Ints  # the pieces again, grouped by origin
    first_leaving: Ints  # by station: where its group starts


def cut_pieces(
    day: Forecast, rules: LabourRules, reliefs: Iterable[str], cuts: Iterable[int] = ()
) -> Pieces:
    """`cuts` are further calls at which a piece must start or end."""
    working, calls, (runs, rests) = day.working, day.working.calls, day.network.movements
    hops = day.moving[DEPARTURE::2] & (calls.line != NONE)
    cut = np.isin(calls.station, [working.layout.station_index[s] for s in reliefs]) & calls.stops
    cut[ints([*cuts, *(run.first for run in runs)])] = True
    arrived = np.roll(hops, 1)
    first, last = where(hops & (cut | ~arrived)), where(arrived & (cut | ~hops))
    departs, arrives = day.times[2 * first + DEPARTURE], day.times[2 * last + ARRIVAL]
    order = np.lexsort((arrives, departs))
    of_hop = full(len(hops), NONE)
    of_hop[hops] = np.repeat(np.argsort(order), last - first)
    first, last = first[order], last[order]

    # Another formation may have taken the train on before this one came.
    missed = day.times[2 * last + DEPARTURE] < arrives[order]
    through = np.where(missed, np.int32(NONE), of_hop[last])
    onward, turn = through.copy(), full(len(first), 0)
    stays = [rest for rest in rests if rest.then == "stay" and rest.after != NONE]
    end, start = ints(runs[r.before].last for r in stays), ints(runs[r.after].first for r in stays)
    came = of_hop[end - 1]
    kept = (came != NONE) & (through[came] == NONE)
    onward[came[kept]] = of_hop[start[kept]]
    goes_on = where(onward != NONE)
    reverses = calls.station[last[goes_on] - 1] == calls.station[first[onward[goes_on]] + 1]
    turn[goes_on[reverses & (first[onward[goes_on]] != last[goes_on])]] = rules.change_ends

    origin = calls.station[first]
    leaving = np.argsort(origin, kind="stable").astype(np.int32)
    groups = np.searchsorted(origin[leaving], np.arange(len(working.layout.stations) + 1))
    empty = np.array([train.empty for train in working.trains], np.bool_)[calls.train[first]]
    begun = day.happened[2 * first + DEPARTURE]
    return Pieces(
        *(first, last, origin, calls.station[last], departs[order], arrives[order], begun, empty),
        *(through, onward, turn, of_hop, leaving, groups.astype(np.int32)),
    )


def types_of(day: Forecast, pieces: Pieces) -> tuple[list[frozenset[str]], Ints]:
    """The sets of types that work together, and which of those each piece has."""
    formations, sets = day.working.baseline.plan.formations, dict[frozenset[str], int]()
    by_run = ints(
        sets.setdefault(frozenset(formations[f].type for f in run.formations), len(sets))
        for run in day.network.movements.runs
    )
    return list(sets), by_run[
        day.visits.run[day.visits.event_of[2 * pieces.first + DEPARTURE] // 2]
    ]


def routes_known(day: Forecast, pieces: Pieces, routes: frozenset[str]) -> Flags:
    strange = np.array([station.id not in routes for station in day.working.layout.stations])
    passed = np.concatenate(([0], np.cumsum(strange[day.working.calls.station])))
    return np.asarray(passed[pieces.last + 1] == passed[pieces.first])


def knowledge(day: Forecast, pieces: Pieces, bases: Iterable[Base]) -> Flags:
    """By base and piece: whether its crews know both the route and the stock."""
    sets, which = types_of(day, pieces)
    rows = [
        routes_known(day, pieces, base.routes)
        & np.array([each <= base.types for each in sets], np.bool_)[which]
        for base in bases
    ]
    return np.array(rows, np.bool_).reshape(len(rows), len(which))
