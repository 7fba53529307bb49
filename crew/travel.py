"""Getting a crew from one station to another: riding a direct train, or else by taxi.

The `_jitable` functions are plain Python to their Python callers, and are compiled into the
kernels that call them.
"""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from crew.pieces import Pieces
from crew.roster import Aboard, Leg, Taxi
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.traffic.arrays import NEVER, NONE, Ints
from rescheduling.traffic.layout import Layout
from rescheduling.traffic.memo import kept

# Counting references to every array of `Ways` at every call would take most of the time.
_jitable = register_jitable(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)

BY_TAXI = -2
_TAXI_WAIT = 10 * MINUTE  # for it to come, and on foot at both ends
_DETOUR = 1.25  # a road's length over the straight line
_LONGEST_TAXI = 4 * HOUR
_LONGEST_WAIT = HOUR  # for a ride
_WORTH_A_TAXI = 45 * MINUTE  # what it must save on the way home
_METRES_PER_DEGREE = 111_200


class Ways(NamedTuple):
    pieces: Pieces
    taxi: Ints  # seconds, by origin and destination
    change: int  # the time to change trains
    earliest: int  # no journey can be ordered to start sooner


class Journey(NamedTuple):
    """`board` and `alight` are pieces; both are NONE with no journey, or BY_TAXI."""

    departs: int
    arrives: int  # NEVER if it cannot be made in time
    board: int
    alight: int


@kept(2)
def taxi_times(layout: Layout, kmh: int) -> Ints:
    if all(s.latitude is not None and s.longitude is not None for s in layout.stations):
        north, east = np.array([(s.latitude, s.longitude) for s in layout.stations], float).T
        east = east * np.cos(np.radians(north.mean()))
        degrees = np.hypot(north[:, None] - north, east[:, None] - east)
        metres = _DETOUR * _METRES_PER_DEGREE * degrees
    else:
        metres = layout.metres
    seconds = np.minimum(_TAXI_WAIT + np.ceil(3.6 * metres / kmh / MINUTE) * MINUTE, _LONGEST_TAXI)
    np.fill_diagonal(seconds, 0)
    return np.asarray(seconds, np.int32)


@_jitable
def _made(departs: int, arrives: int, board: int, alight: int) -> Journey:
    """Numba needs one type for every journey. Adding 0 widens a 32-bit number."""
    return Journey(int(departs) + 0, int(arrives) + 0, int(board) + 0, int(alight) + 0)


@_jitable
def time_to_change(ways: Ways, off: int, on: int) -> int:
    """From one piece to another at one station. Either may be none."""
    if off < 0 or on < 0:
        return 0
    return int(ways.pieces.turn[off]) if ways.pieces.onward[off] == on else ways.change


@_jitable
def journey(ways: Ways, place: int, free: int, off: int, goal: int, on: int, by: int) -> Journey:
    """For a crew that is `free` at a place, off some piece, and wanted at a goal for another."""
    if place == goal:
        in_time = free + time_to_change(ways, off, on) <= by
        return _made(free, free if in_time else NEVER, NONE, NONE)
    pieces, start = ways.pieces, max(free, ways.earliest)
    by_taxi = start + int(ways.taxi[place, goal])
    latest = by if on >= 0 else min(by, by_taxi + _WORTH_A_TAXI)
    index, end = _first_leaving(pieces, place, start), pieces.first_leaving[place + 1]
    while index < end and pieces.departs[pieces.leaving[index]] <= min(
        latest, start + _LONGEST_WAIT
    ):
        board = alight = int(pieces.leaving[index])
        index += 1
        if pieces.begun[board] or pieces.departs[board] < free + time_to_change(ways, off, board):
            continue
        while alight >= 0 and pieces.destination[alight] != goal:
            alight = int(pieces.through[alight])
        if alight >= 0 and pieces.arrives[alight] + time_to_change(ways, alight, on) <= latest:
            return _made(pieces.departs[board], pieces.arrives[alight], board, alight)
    return _made(start, by_taxi if by_taxi <= by else NEVER, BY_TAXI, BY_TAXI)


@_jitable
def _first_leaving(pieces: Pieces, place: int, time: int) -> int:
    low, high = int(pieces.first_leaving[place]), int(pieces.first_leaving[place + 1])
    while low < high:
        middle = (low + high) // 2
        if pieces.departs[pieces.leaving[middle]] < time:
            low = middle + 1
        else:
            high = middle
    return low


def legs_of(ways: Ways, layout: Layout, made: Journey, place: int, goal: int) -> list[Leg]:
    if made.board == BY_TAXI:
        return [Taxi(layout.stations[place].id, layout.stations[goal].id, max(0, made.departs))]
    if made.board == NONE:
        return []
    return [Aboard(ways.pieces.first.item(made.board), ways.pieces.last.item(made.alight), True)]


def joined(legs: list[Leg]) -> tuple[Leg, ...]:
    """Legs that go on from each other on one train become one."""
    found: list[Leg] = []
    for leg in legs:
        match found[-1:], leg:
            case [Aboard(first, end, rode)], Aboard(start, last, rides) if (end, rode) == (
                start,
                rides,
            ):
                found[-1] = Aboard(first, last, rides)
            case _:
                found.append(leg)
    return tuple(found)
