"""The compiled search for one duty's best legal way through some pieces.

It is a longest path with two clocks, continuous work and time since a meal. Each piece keeps the
few ways of reaching it that no other beats on value and on both clocks.
"""

from typing import NamedTuple

import numpy as np

from crew.travel import BY_TAXI, Journey, Ways, journey, time_to_change
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NEVER, NONE, Flags, Ints, Longs
from rescheduling.traffic.compiled import inner_kernel, kernel

# Each is far above all those after it, which gives the order of preference.
UNCOVERED, CHANGED, RESERVE, OVERTIME_MINUTE = 10**7, 10**5, 10**4, 10
_TAXI, _TAXI_MINUTE, _TIGHT, _UNPLANNED, _RIDE = 150, 2, 30, 20, 10
_COMFORT = 2 * MINUTE
_LABELS = 6
_MUST, _KEEP = 10**15, 10**12
_NO_WAY = -(10**18)


class Staff(NamedTuple):
    """By duty. The first seven are a `shifts.State`."""

    place: Ints
    free: Ints
    off: Ints
    spell: Ints
    fed: Ints
    worked: Ints
    waited: Ints
    home: Ints
    due: Ints  # when it is planned to be home
    deadline: Ints  # when it must be
    base: Ints


class Problem(NamedTuple):
    ways: Ways
    staff: Staff
    known: Flags  # by base and piece
    planned: Ints  # by piece: the duty that had it in the morning
    holder: Ints  # the duty that has it now, and so needs no notice
    longest_drive: int
    pause: int
    meal: int
    meal_within: int


class _Labels(NamedTuple):
    """Label `n` ends at node `n // _LABELS`. Node 0 is where the duty is now."""

    value: Longs
    spell: Longs
    fed: Longs
    parent: Longs


@inner_kernel
def _journey_cost(made: Journey) -> int:
    if made.board == BY_TAXI:
        return _TAXI + _TAXI_MINUTE * ((made.arrives - made.departs) // MINUTE)
    return 0 if made.board == NONE else _RIDE


@inner_kernel
def _keep(labels: _Labels, node: int, value: int, spell: int, fed: int, parent: int) -> None:
    worst = node * _LABELS
    for n in range(node * _LABELS, (node + 1) * _LABELS):
        if labels.value[n] >= value and labels.spell[n] >= spell and labels.fed[n] >= fed:
            return
        if value >= labels.value[n] and spell >= labels.spell[n] and fed >= labels.fed[n]:
            labels.value[n] = _NO_WAY
        if labels.value[n] < labels.value[worst]:
            worst = n
    if value > labels.value[worst]:
        labels.value[worst], labels.parent[worst] = value, parent
        labels.spell[worst], labels.fed[worst] = spell, fed


@inner_kernel
def _reach(problem: Problem, duty: int, nodes: Ints, prizes: Longs, labels: _Labels) -> None:
    """Extend the labels of each node to each later one."""
    ways, staff, pieces = problem.ways, problem.staff, problem.ways.pieces
    departures, arrivals, origins = pieces.departs, pieces.arrives, pieces.origin
    for source in range(len(nodes)):
        if labels.value[source * _LABELS] == _NO_WAY:  # the first place is filled first
            continue
        off, place, free = staff.off[duty], staff.place[duty], staff.free[duty]
        worked, waited = staff.worked[duty], staff.waited[duty]
        if source:
            off = nodes[source - 1]
            place, free, worked, waited = pieces.destination[off], arrivals[off], arrivals[off], 0
        for index in range(source, len(nodes)):
            on = nodes[index]
            departs, arrives = departures[on], arrivals[on]
            if departs < free:
                continue
            made = journey(ways, place, free, off, origins[on], on, departs)
            if made.arrives == NEVER:
                continue
            change = time_to_change(ways, off if made.board == NONE else made.alight, on)
            tight = change == ways.change and departs - made.arrives < change + _COMFORT
            gain = prizes[index] - _journey_cost(made) - _TIGHT * tight
            paused = departs - worked >= problem.pause
            ate = max(waited, made.departs - free, departs - made.arrives) >= problem.meal
            for n in range(source * _LABELS, (source + 1) * _LABELS):
                spell, fed = (
                    departs if paused else labels.spell[n],
                    departs if ate else labels.fed[n],
                )
                legal = (
                    arrives - spell <= problem.longest_drive
                    and arrives - fed <= problem.meal_within
                )
                if legal and labels.value[n] != _NO_WAY:
                    _keep(labels, index + 1, labels.value[n] + gain, spell, fed, n)


@kernel
def way_home(problem: Problem, duty: int, last: int) -> Journey:
    """After a last piece. With none, the crew goes home even if that is too late."""
    staff, pieces = problem.staff, problem.ways.pieces
    off, place, free = staff.off[duty], staff.place[duty], staff.free[duty]
    if last != NONE:
        off, place, free = last, pieces.destination[last], pieces.arrives[last]
    made = journey(problem.ways, place, free, off, staff.home[duty], NONE, staff.deadline[duty])
    if last == NONE and made.arrives == NEVER:
        return journey(problem.ways, place, free, off, staff.home[duty], NONE, NEVER - 1)
    return made


@kernel
def best_route(problem: Problem, duty: int, nodes: Ints, prizes: Longs) -> tuple[Ints, int, int]:
    """The pieces among `nodes`, which ascend, that are worth most; their cost; their prizes."""
    size = (len(nodes) + 1) * _LABELS
    table = np.zeros((4, size), np.int64)
    labels = _Labels(table[0], table[1], table[2], table[3])
    for label in range(1, size):
        labels.value[label] = _NO_WAY
    labels.spell[0], labels.fed[0] = problem.staff.spell[duty], problem.staff.fed[duty]
    net = prizes.copy()
    for index, piece in enumerate(nodes):
        net[index] -= _UNPLANNED * (problem.planned[piece] != duty)
    _reach(problem, duty, nodes, net, labels)
    best, value = 0, _NO_WAY
    for label in range(size - 1, -1, -1):
        if labels.value[label] > value:
            node = label // _LABELS
            made = way_home(problem, duty, nodes[node - 1] + 0 if node else NONE)
            overtime = max(0, made.arrives - problem.staff.due[duty]) // MINUTE
            total = labels.value[label] - _journey_cost(made) - OVERTIME_MINUTE * overtime
            if made.arrives != NEVER and total > value:
                best, value = label, total
    route, first, won = nodes.copy(), len(nodes), 0
    while best:
        first -= 1
        route[first], won = nodes[best // _LABELS - 1], won + prizes[best // _LABELS - 1]
        best = labels.parent[best]
    return route[first:], won - value, won


@inner_kernel
def may_take(problem: Problem, duty: int, piece: int) -> bool:
    pieces, staff = problem.ways.pieces, problem.staff
    told = problem.holder[piece] == duty or pieces.departs[piece] >= problem.ways.earliest
    fits = (
        staff.free[duty] <= pieces.departs[piece] and pieces.arrives[piece] <= staff.deadline[duty]
    )
    return bool(told and fits and problem.known[staff.base[duty], piece])


@kernel
def route_with(
    problem: Problem, duty: int, own: Ints, piece: int, others: Ints, price: int, strict: bool
) -> tuple[Ints, int]:
    """A duty's best route through one piece, its own and some others. Empty if there is none.

    If `strict`, it gives up none of its own that leave sooner, so that repairs only move onward.
    """
    nodes = np.empty(len(own) + len(others) + 1, np.int32)
    prizes, count, required = np.empty(len(nodes), np.int64), 0, 0
    mine, theirs, placed = 0, 0, False
    for _ in range(len(nodes)):  # a merge: `others` all come after the piece
        if mine < len(own) and own[mine] < piece:
            each, prize, mine = own[mine], _KEEP if strict else price, mine + 1
        elif not placed:
            each, prize, placed = piece, _MUST, True
        elif theirs == len(others) or (mine < len(own) and own[mine] < others[theirs]):
            each, prize, mine = own[mine], price, mine + 1
        else:
            each, prize, theirs = others[theirs], price, theirs + 1
        required += prize if prize >= _KEEP else 0
        if may_take(problem, duty, each + 0):
            nodes[count], prizes[count] = each, prize
            count += 1
    route, cost, won = best_route(problem, duty, nodes[:count], prizes[:count])
    return route[: len(route) if won >= required else 0], cost


@kernel
def offers(
    problem: Problem, owner: Ints, asked: Ints, piece: int, others: Ints, price: int, strict: bool
) -> Longs:
    """For each duty that is asked to take a piece: the pieces gained at `price`, less the cost."""
    worth, owned = np.empty(len(asked), np.int64), np.empty(len(owner), np.int32)
    for index in range(len(asked)):
        worth[index], duty = _NO_WAY, asked[index] + 0  # widened, or all is compiled twice
        if may_take(problem, duty, piece):
            count = 0
            for each in range(len(owner)):
                if owner[each] == duty:
                    owned[count] = each
                    count += 1
            own = owned[:count]
            route, cost = route_with(problem, duty, own, piece, others, price, strict)
            if len(route):
                worth[index] = price * (len(route) - len(own)) - cost
    return worth


def is_offer(worth: Longs) -> Flags:
    return np.asarray(worth != _NO_WAY)
