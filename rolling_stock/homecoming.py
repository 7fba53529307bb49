"""After a recovery plan has mixed up the workings: many exchanges at once, by simulated annealing.

A formation's day is a chain of links, each from an arrival to the departure that it works next. A
move lets two arrivals at one station exchange departures, and delays neither.
"""

from collections import defaultdict
from collections.abc import Collection
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, Flags, Ints, full, ints
from rescheduling.traffic.compiled import inner_kernel, kernel
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.runs import arrival_key
from rolling_stock.checks import Needs, Stock
from rolling_stock.fleet import EVENING, Slot
from rolling_stock.itineraries import Trip
from rolling_stock.moves import Side, open_stays

_WARNING, _URGENT, _FOREIGN_TRIP, _ORDER = 10.0, 100.0, 0.5, 1.0
_HOT, _COLD, _STEPS_PER_LINK = 0.8, 0.3, 400
_ROOMY = 4  # berths, below which one more formation may be one too many


class _Links(NamedTuple):
    """A node is a trip, or one of the first few, which stand for formations as the day starts."""

    onward: Ints  # NONE at the end of the day
    first: Ints  # as it was
    owner: Ints
    possible: Flags  # by node and onward node; the last column is for NONE
    place: Ints  # where it ends
    night: Ints
    departs: Ints
    arrives: Ints
    metres: Ints
    foreign: Flags  # by formation and node
    barred: Flags
    tomorrow: Ints  # by formation; NONE for anywhere
    most_metres: NDArray[np.float64]
    slots: Ints  # by formation and slot: place or NONE, since, until, seconds, cost


def bring_home(stock: Stock, free: Collection[int], since: int) -> dict[int, int]:
    """New departures, by `arrival_key`. Only `free` arrivals change, and not before `since`."""
    days, fleet = stock.itineraries, len(stock.itineraries)
    trips = [trip for each in days for trip in each.trips]
    starts = np.cumsum([fleet, *(len(each.trips) for each in days)]).tolist()
    links = _tabulate(stock, trips, starts)
    stays: dict[str, list[tuple[int, Side]]] = defaultdict(list)
    keys = {}
    for formation in range(fleet):
        for place, side in open_stays(days, formation, since):
            key = arrival_key(side.before.last if side.before else NONE, formation)
            alone = all(len(t.formations) == 1 for t in (side.before, side.after) if t)
            if key in free and alone and not side.runs_through:
                node = starts[formation] + side.stay - 1 if side.stay else formation
                stays[place].append((node, side))
                keys[node] = key
    pairs = [_note_possible(stock.day, links, place, here) for place, here in stays.items()]
    if sum(map(len, pairs)) and stock.faults:
        _anneal(links, np.concatenate(pairs), _STEPS_PER_LINK * len(keys))
    return {
        key: NONE if links.onward[node] == NONE else trips[links.onward[node] - fleet].first
        for node, key in keys.items()
        if links.onward[node] != links.first[node]
    }


def _note_possible(day: Forecast, links: _Links, place: str, here: list[tuple[int, Side]]) -> Ints:
    """Returns the pairs of arrivals that are worth trying."""
    rules, nodes = day.working.rules, ints(node for node, _ in here)
    onward, stabled = links.first[nodes], np.array([side.is_stabled for _, side in here])
    leaves = np.where(onward == NONE, NEVER, links.departs[onward]).astype(np.int64)
    waits = leaves - links.arrives[nodes, None]
    in_time = waits >= np.where(stabled, 2 * rules.shunt + MINUTE, rules.turnback)[:, None]
    if day.working.layout.station(place).stabling < _ROOMY:
        in_time &= np.where(stabled[:, None], stabled, ~stabled & (waits <= rules.longest_stand))
    np.fill_diagonal(in_time, True)
    arriving, leaving = np.nonzero(in_time)
    links.possible[nodes[arriving], onward[leaving]] = True
    return np.asarray(nodes[np.argwhere(np.triu(in_time & in_time.T, 1))])


def _tabulate(stock: Stock, trips: list[Trip], starts: list[int]) -> _Links:
    days, needs = stock.itineraries, stock.needs
    fleet, size = len(days), starts[-1]
    places: defaultdict[str, int] = defaultdict(count().__next__)
    onward, owner = np.arange(1, size + 1, dtype=np.int32), full(size, NONE)
    for formation, each in enumerate(days):
        onward[formation] = starts[formation] if each.trips else NONE
        if each.trips:
            onward[starts[formation + 1] - 1] = NONE
        owner[formation] = owner[starts[formation] : starts[formation + 1]] = formation

    def table(kind: str) -> Flags:
        def fails(each: Needs, trip: Trip) -> bool:
            if kind == "type":
                return each.unit.type in trip.barred
            return not trip.begun and bool(trip.owners) and each.unit.depot not in trip.owners

        return np.array(
            [
                [False] * fleet + [kind not in n.silenced and fails(n, t) for t in trips]
                for n in needs
            ]
        )

    wanted = [_slots(each) for each in needs]
    slots = np.full((fleet, max(map(len, wanted), default=0) + 1, 5), NONE, np.int32)
    for formation, own in enumerate(wanted):
        for index, (slot, cost) in enumerate(own):
            row = places[slot.depot], slot.since, min(slot.until, NEVER), slot.seconds, cost
            slots[formation, index] = row
    return _Links(
        onward,
        onward.copy(),
        owner,
        np.zeros((size, size + 1), np.bool_),
        ints(places[p] for p in (*(d.home for d in days), *(t.destination for t in trips))),
        ints(places[p] for p in (*(d.idle_night for d in days), *(t.night for t in trips))),
        ints([UNKNOWN] * fleet + [trip.departs for trip in trips]),
        ints([UNKNOWN] * fleet + [trip.arrives for trip in trips]),
        ints([0] * fleet + [trip.metres for trip in trips]),
        table("depot"),
        table("type") | _withdrawn(needs, trips),
        ints(NONE if "tomorrow" in each.silenced else places[each.tomorrow] for each in needs),
        np.array([np.inf if "periodic" in each.slots else each.metres for each in needs], float),
        slots,
    )


def _withdrawn(needs: list[Needs], trips: list[Trip]) -> Flags:
    ahead = np.array([False] * len(needs) + [not trip.begun for trip in trips])
    return np.outer([bool(each.unit.withdrawn) for each in needs], ahead)


def _slots(needs: Needs) -> list[tuple[Slot, float]]:
    """Where a formation must stand for a while, and what it costs not to."""
    return [
        *(
            (slot, _URGENT if kind == "periodic" else _WARNING)
            for kind, slot in needs.slots.items()
            if kind not in needs.silenced
        ),
        *(
            (Slot(each.station, EVENING, each.until - each.since, each.since, each.until), _URGENT)
            for each in needs.unit.reservations
        ),
    ]


@inner_kernel
def _cost(links: _Links, formation: int) -> float:
    slots, node, cost, metres, foreign, met = links.slots[formation], formation, 0.0, 0, 0, 0
    while True:
        onward = links.onward[node]
        leaves = NEVER if onward == NONE else links.departs[onward]
        for n in range(len(slots) - 1):
            stay = min(leaves, slots[n, 2]) - max(links.arrives[node], slots[n, 1])
            there = links.place[node] == slots[n, 0]
            fetched = onward == NONE and links.night[node] == slots[n, 0] and not there
            if fetched or (there and stay >= slots[n, 3]):
                met |= 1 << n
        cost += _ORDER * (onward != links.first[node]) + _URGENT * links.barred[formation, node]
        metres += links.metres[node]
        foreign += links.foreign[formation, node]
        if onward == NONE:
            break
        node = onward
    for n in range(len(slots) - 1):
        if slots[n, 0] != NONE and not met >> n & 1:
            cost += slots[n, 4]
    astray = links.tomorrow[formation] != NONE and links.night[node] != links.tomorrow[formation]
    cost += _WARNING * (astray + (foreign > 0) / 2) + _FOREIGN_TRIP * foreign
    return float(cost + _URGENT * (metres > links.most_metres[formation]))


@inner_kernel
def _exchange(links: _Links, one: int, other: int) -> None:
    links.onward[one], links.onward[other] = links.onward[other], links.onward[one]
    for start in (one, other):
        node = links.onward[start]
        while node != NONE:
            links.owner[node] = links.owner[start]
            node = links.onward[node]


@kernel
def _anneal(links: _Links, pairs: Ints, steps: int) -> None:
    np.random.seed(0)
    costs = np.array([_cost(links, formation) for formation in range(len(links.slots))])
    best, lowest = links.onward.copy(), costs.sum()
    total = lowest
    for step in range(steps):
        one, other = pairs[np.random.randint(len(pairs))]
        a, b = links.owner[one], links.owner[other]
        fits = links.possible[one, links.onward[other]] and links.possible[other, links.onward[one]]
        if a == b or not fits or links.onward[one] == links.onward[other]:
            continue
        _exchange(links, one, other)
        first, second = _cost(links, a), _cost(links, b)
        rise, heat = first + second - costs[a] - costs[b], _HOT * (_COLD / _HOT) ** (step / steps)
        if rise > -heat * np.log(np.random.random()):
            _exchange(links, one, other)
            continue
        costs[a], costs[b], total = first, second, total + rise
        if total < lowest:
            best[:], lowest = links.onward, total
    links.onward[:] = best


def warm_up() -> None:
    """Load the compiled kernels."""
    one, no = full(1, NONE), np.zeros((1, 1), np.bool_)
    slots = np.full((1, 1, 5), NONE, np.int32)
    links = _Links(one, one, one, no, one, one, one, one, one, no, no, one, np.zeros(1), slots)
    _anneal(links, np.zeros((1, 2), np.int32), 0)
