"""Sharing out one task's pieces among its duties.

First the paper's method: the most urgent open piece goes to the duty that takes it best, and what
that duty gives up becomes open in turn. Then the whole set is improved, by undoing a few related
duties at a time and doing them again with chance thrown in.
"""

import random
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from crew.checks import Crews
from crew.decisions import worked_hops
from crew.derivation import derive_roster
from crew.roster import Aboard, Leg, Task
from crew.routes import (
    CHANGED,
    RESERVE,
    UNCOVERED,
    Problem,
    Staff,
    best_route,
    is_offer,
    offers,
    route_with,
    way_home,
)
from crew.shifts import State
from crew.travel import Ways, joined, journey, legs_of
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NEVER, NONE, Flags, Ints, Longs, full, ints, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast, tiny_plan
from rescheduling.traffic.log import DayLog

NOTICE = 2 * MINUTE  # the least that a crew needs to hear of a change
_PRICE = int(1.2 * CHANGED)  # an open piece will probably change one more duty
_FOLLOWING, _NEARBY = 4, 24  # open pieces that come with the offer of one, and with the closer look
_SHORTLIST = 4


def pose(crews: Crews, task: Task) -> Problem:
    shifts, rules, index = list(crews.shifts.values()), crews.rules, crews.layout.station_index
    planned = full(len(crews.of_hop), NONE)
    for number, duty in enumerate(crews.morning.duties):
        if duty.task == task:
            planned[worked_hops(duty)] = number
    staff = Staff._make(
        [
            *(ints(getattr(shift.present, name) for shift in shifts) for name in State.__slots__),
            ints(index[shift.duty.end] for shift in shifts),
            ints(shift.duty.sign_off - rules.finish for shift in shifts),
            ints(shift.deadline - rules.finish for shift in shifts),
            ints(crews.base_index[shift.duty.base] for shift in shifts),
        ]
    )
    ways = Ways(crews.pieces, crews.taxi, rules.change_trains, crews.day.now + NOTICE)
    limits = rules.longest_drive, rules.pause, rules.meal, rules.meal_within
    return Problem(
        ways, staff, crews.known, planned[crews.pieces.first], crews.holders(task), *limits
    )


def legs_for(crews: Crews, problem: Problem, duty: int, route: Collection[int]) -> tuple[Leg, ...]:
    """A whole duty: what has begun, then a route with its journeys, legal or not."""
    shift, columns, ways = list(crews.shifts.values())[duty], crews.columns, problem.ways
    legs: list[Leg] = [
        Aboard(columns.first[s.piece], columns.last[s.piece], not s.is_work)
        if s.piece != NONE
        else s.leg
        for s in shift.spans
        if s.begun
    ]
    place, free, off, last = shift.present.place, shift.present.free, shift.present.off, NONE
    for last in route:
        origin = columns.origin[last]
        made = journey(ways, place, free, off, origin, last, columns.departs[last])
        legs += legs_of(ways, crews.layout, made, place, origin)
        legs.append(Aboard(columns.first[last], columns.last[last]))
        place, free, off = columns.destination[last], columns.arrives[last], last
    back = way_home(problem, duty, last)
    return joined(legs + legs_of(ways, crews.layout, back, place, problem.staff.home.item(duty)))


@dataclass
class Sharing:
    owner: Ints  # by piece
    cost: Longs  # by duty; 0 while it is as it was
    wanted: Flags  # by piece: it must have an owner

    def copy(self) -> "Sharing":
        return Sharing(self.owner.copy(), self.cost.copy(), self.wanted)

    @property
    def open(self) -> Ints:
        return where(self.wanted & (self.owner == NONE))

    @property
    def total(self) -> int:
        return UNCOVERED * len(self.open) + int(self.cost.sum())


class Search:
    def __init__(
        self,
        crews: Crews,
        task: Task,
        broken: Collection[str],
        uncovered: Collection[int],
        pinned: Collection[str] = (),
    ) -> None:
        """It mends the `broken` duties and covers those pieces. Other faulty duties are let be."""
        self.crews, self.problem, shifts = crews, pose(crews, task), crews.shifts.values()
        ours = np.array([s.duty.task == task and not s.duty.absent for s in shifts], np.bool_)
        ours &= np.array([name not in pinned for name in crews.shifts], np.bool_)
        self.broken = ours & np.array([name in broken for name in crews.shifts], np.bool_)
        sound = np.array([not shift.faults for shift in shifts], np.bool_)
        over = np.array([max(s.ends, s.duty.sign_off) < crews.day.now for s in shifts], np.bool_)
        self.usable = self.broken | (ours & sound & ~over)
        idle = [shift.duty.reserve and not shift.duty.legs for shift in shifts]
        self.fee = CHANGED + RESERVE * np.array(idle, np.int64)
        holder = self.problem.holder
        wanted = crews.needed(task) & (holder != NONE)
        wanted[ints(uncovered)] = True
        self.best = Sharing(holder.copy(), np.zeros(len(idle), np.int64), wanted)
        self._chance, self._noise, self._price = random.Random(0), 0.0, _PRICE

    def start(self) -> None:
        for duty in where(self.broken).tolist():
            self._refit(self.best, duty, where(self.best.owner == duty))
        self._sweep(self.best, self.usable)

    def improve(self, go_on: Callable[[int], bool], seed: int = 0) -> None:
        """`go_on` is given the number of rounds since the last gain."""
        self._chance, idle = random.Random(seed), 0
        while self.best.total and go_on(idle):
            trial = self.best.copy()
            self._noise = self._chance.choice((0.01, 0.3, 1.0))
            self._price = int(CHANGED * self._chance.uniform(0.4, 1.6))
            self._sweep(trial, self._undo_some(trial), give_up=len(self.best.open))
            idle = 0 if trial.total < self.best.total else idle + 1
            if trial.total <= self.best.total:
                self.best = trial
        self._noise, self._price = 0, _PRICE

    def changes(self) -> dict[int, tuple[Leg, ...]]:
        return {
            duty: legs_for(self.crews, self.problem, duty, where(self.best.owner == duty).tolist())
            for duty in np.flatnonzero(self.best.cost).tolist()
        }

    def taker_if_later(self, piece: int, seconds: int) -> int | None:
        """A duty that could add a piece to its own, if its train were later from there on."""
        pieces = self.problem.ways.pieces
        later = pieces._replace(departs=pieces.departs.copy(), arrives=pieces.arrives.copy())
        each = piece
        while each != NONE:
            later.departs[each] += seconds
            later.arrives[each] += seconds
            each = pieces.through.item(each)
        problem = self.problem._replace(ways=self.problem.ways._replace(pieces=later))
        soon = pieces.departs[piece] + seconds
        for duty in np.argsort(self.best.cost == 0, kind="stable").tolist():
            fits = problem.staff.free[duty] <= soon <= problem.staff.deadline[duty]
            if self.usable[duty] and fits and problem.known[problem.staff.base[duty], piece]:
                nodes = np.append(where(self.best.owner == duty), np.int32(piece))
                nodes = nodes[np.argsort(later.departs[nodes], kind="stable")]
                route, *_ = best_route(problem, duty, nodes, np.full(len(nodes), UNCOVERED))
                if len(route) == len(nodes) and soon >= problem.ways.earliest:
                    return int(duty)
        return None

    def _give(self, sharing: Sharing, duty: int, route: Ints, cost: int) -> None:
        sharing.owner[sharing.owner == duty] = NONE
        sharing.owner[route] = duty
        same = not self.broken[duty] and np.array_equal(route, where(self.problem.holder == duty))
        sharing.cost[duty] = 0 if same else self.fee[duty] + cost

    def _refit(self, sharing: Sharing, duty: int, pieces: Ints) -> None:
        """Give a duty as many of some pieces as it can work."""
        pieces = pieces[self.problem.known[self.problem.staff.base[duty], pieces]]
        # Of two pieces that clash it keeps the sooner, for which a stand-in is harder to find.
        prizes = UNCOVERED + CHANGED * np.arange(len(pieces), 0, -1)
        self._give(sharing, duty, *best_route(self.problem, duty, pieces, prizes)[:2])

    def _sweep(self, sharing: Sharing, usable: Flags, give_up: int = NEVER) -> None:
        after = NONE
        while len(open_ := sharing.open) and open_[-1] > after:
            passed = int(np.searchsorted(open_, after, "right"))
            if passed > give_up:
                return
            after = open_.item(passed)
            self._place(sharing, after, usable, strict=True)

    def _place(self, sharing: Sharing, piece: int, usable: Flags, *, strict: bool) -> None:
        problem, price, open_ = self.problem, self._price, sharing.open
        later = open_[open_ > piece]
        following = later[problem.holder[later] == problem.holder[piece]][:_FOLLOWING]
        nearby = np.union1d(following, later[:_NEARBY])
        asked = where(usable)
        worth = offers(problem, sharing.owner, asked, piece, following, price, strict)
        asked, worth = asked[is_offer(worth)], worth[is_offer(worth)]
        # A duty that has changed already costs no more to change again.
        bonus = sharing.cost[asked] - self.fee[asked]
        bonus += ints(int(self._noise * CHANGED * self._chance.random()) for _ in asked)
        bids = []
        for n in np.argsort(-(worth + bonus), kind="stable")[:_SHORTLIST].tolist():
            duty = asked.item(n)
            own = where(sharing.owner == duty)
            route, cost = route_with(problem, duty, own, piece, nearby, price, strict)
            if len(route):
                bids.append((price * (len(route) - len(own)) - cost + bonus[n], duty, route, cost))
        if bids:
            self._give(sharing, *max(bids, key=lambda bid: bid[0])[1:])

    def _undo_some(self, sharing: Sharing) -> Flags:
        """Returns the duties that may take up what has become open."""
        chance, holder, usable = self._chance, self.problem.holder, self.usable.copy()
        changed = np.flatnonzero(sharing.cost).tolist()
        if len(open_ := sharing.open) and (not changed or chance.random() < 0.7):
            self._place(sharing, int(chance.choice(open_)), usable, strict=False)
            return usable
        undone = [chance.choice(changed)]
        for _ in range(chance.choice((0, 1, 2, 4))):
            moved = np.isin(holder, undone) | np.isin(sharing.owner, undone)
            related = {*holder[moved].tolist(), *sharing.owner[moved].tolist()}
            undone.append(chance.choice(sorted(related & {*changed} - {*undone}) or changed))
        for duty in undone:
            own = where(holder == duty)
            robbed = set(sharing.owner[own].tolist()) - {NONE, duty}
            if self.broken[duty]:
                self._refit(sharing, duty, own)
            else:
                self._give(sharing, duty, own, 0)
                usable[duty] = duty != undone[0]
            for other in sorted(robbed):
                self._refit(sharing, other, where(sharing.owner == other))
        return usable


def warm_up() -> None:
    """Load the compiled kernels, by giving a tiny railway's one train to a reserve."""
    day = Forecast(DayLog(Baseline(tiny_plan(departs=3600))), 0)
    roster = derive_roster(day.working.baseline)
    spares = tuple(replace(duty, legs=()) for duty in roster.duties)
    search = Search(Crews(day, replace(roster, duties=spares)), "drive", [spares[0].id], [0])
    search.start()
    search.changes()
