"""The orders for a pattern's other rules, and for trains that those leave with no formation."""

from collections.abc import Iterator, Sequence

import numpy as np

from rescheduling.recovery.obstruction import Obstruction
from rescheduling.recovery.patterns import ALL, CancelPart, OneLine, Rule, Stays, StopAt, Works
from rescheduling.traffic.arrays import NONE, stretches, where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage
from rescheduling.traffic.network import Network
from rescheduling.traffic.orders import AddStop, Cancel, ChangeWorking, SingleLine, Stable
from rescheduling.traffic.orders.trains import later_call


def _due(day: Forecast, station: int, route: str, since: int, until: int) -> list[int]:
    """A route's calls at a station that are to leave, or to end there, between two times."""
    working, calls = day.working, day.working.calls
    here = where(
        (calls.station == station)
        & (calls.departure < until)
        & (day.pending[DEPARTURE::2] | day.pending[ARRIVAL::2])
    )
    return [
        call
        for call in here[np.argsort(calls.departure[here], kind="stable")].tolist()
        if route in (ALL, working.trains[working.train_of(call)].route)
        if day.time_of(2 * call + day.moving.item(2 * call + DEPARTURE)) >= since
    ]


def rule_orders(
    day: Forecast, obstruction: Obstruction, rules: Sequence[Rule], since: int, until: int
) -> Iterator[Order]:
    working, stations = day.working, day.working.layout.stations
    cuts: list[tuple[int, int]] = []
    for rule in rules:
        match rule:
            case CancelPart(route, a, b):
                for start, end in ((a, b), (b, a)):
                    for call in _due(day, start, route, since, until):
                        if (last := later_call(working, call, stations[end].id)) is not None:
                            cuts.append((call, last))
                            yield Cancel(call, stations[end].id)
            case StopAt(route, station):
                yield from (
                    AddStop(c)
                    for c in _due(day, station, route, since, until)
                    if not working.calls.stops[c]
                )
            case OneLine() if isinstance(obstruction.incident, Blockage):
                yield SingleLine(obstruction.incident.a, obstruction.incident.b, until)
    for rule in rules:
        match rule:
            case Works(station, route, other):
                yield from _handed_over(day, cuts, station, route, other)
                yield from _handed_over(day, cuts, station, other, route) if route != other else ()
            case Stays(station, route):
                ending = (
                    c
                    for c in _due(day, station, route, since, until)
                    if not day.moving[2 * c + DEPARTURE]
                )
                yield from (
                    Stable(c) for c in ending if not any(first < c <= last for first, last in cuts)
                )


def _handed_over(
    day: Forecast, cuts: list[tuple[int, int]], station: int, route: str, other: str
) -> Iterator[Order]:
    """Each cut arrival of one route takes the first cut departure of the other that it can."""
    working, calls = day.working, day.working.calls

    def ours(call: int, wanted: str, event: int) -> bool:
        fits = wanted in (ALL, working.trains[working.train_of(call)].route)
        return bool(fits and calls.station[call] == station and day.moving[2 * call + event])

    leaving = sorted(
        (last for _, last in cuts if ours(last, other, DEPARTURE)), key=calls.departure.item
    )
    for call in sorted(
        (first for first, _ in cuts if ours(first, route, ARRIVAL)), key=calls.arrival.item
    ):
        if (
            onward := next((c for c in leaving if calls.departure[c] > calls.arrival[call]), None)
        ) is not None:
            leaving.remove(onward)
            yield ChangeWorking(call, onward)


def unworked(network: Network) -> list[tuple[int, int]]:
    """The first and last call of each stretch that is to run, and has no formation; soonest
    first.
    """
    working, visits = network.working, network.visits
    event = visits.event_of[DEPARTURE::2]
    found = stretches(working.runs & ~((event != NONE) & visits.moves[event]))
    return sorted(found, key=lambda stretch: working.calls.departure.item(stretch[0]))
