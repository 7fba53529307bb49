"""Repairs: a few moves that clear a warning and raise none.

Moves are searched for on itineraries, which is quick. What is found is then put to the forecast,
which has the last word on tracks, sidings and delays.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import count
from typing import NamedTuple

import msgspec

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Order
from rescheduling.traffic.preview import added_delay, missing_from
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.warnings import list_warnings
from rescheduling.traffic.wire import Proposal, Step, Unsolved
from rolling_stock.checks import Stock
from rolling_stock.fleet import WarningKind
from rolling_stock.itineraries import Itinerary, itineraries
from rolling_stock.moves import COSTS, Move, Side, move_between, open_stays
from rolling_stock.wording import WARNINGS

Fault = tuple[int, WarningKind]

MOST_MOVES = 3
TOLERATED_DELAY = 2 * MINUTE
_EXPANSIONS = 12  # partial repairs that are built on, for each warning
_TRIALS = 4  # repairs that are put to the forecast, likewise


class _Partial(NamedTuple):
    left: int  # faults that it has yet to clear: the warning's own, and those it has raised
    cost: float
    order: int
    moves: tuple[Move, ...]
    days: list[Itinerary]
    faults: frozenset[Fault]  # of the whole fleet


def repair(stock: Stock, wanted: Collection[str] | None = None, *, swaps: bool = False) -> Proposal:
    """For the warnings with the wanted ids, or for all, the most urgent first."""
    revision, steps, unsolved = stock.day.log.revision, [], []
    ids = {stock.warning_id(*fault): fault for fault in stock.faults}
    warnings = [each for each in stock.warnings() if wanted is None or each.id in wanted]
    for warning in warnings:
        if ids[warning.id] not in stock.faults:
            continue
        search = _Search(stock, ids[warning.id], swaps)
        if found := search.run():
            moves, orders, after = found
            cleared = [
                name for name, f in ids.items() if f in stock.faults and f not in after.faults
            ]
            words = listed((move.describe(stock.day) for move in moves), " ", "")
            steps.append(Step(words, msgspec.to_builtins(orders), cleared))
            stock = after
        else:
            unsolved.append(Unsolved(warning.id, warning.words, search.why_not()))
    return Proposal(
        revision, steps, [each for each in unsolved if ids[each.warning] in stock.faults]
    )


class _Search:
    def __init__(self, stock: Stock, target: Fault, swaps: bool) -> None:
        self.stock, self.day, self.target, self.swaps = stock, stock.day, target, swaps
        self.days = itineraries(stock.day, stock.fleet, cut=True) if swaps else stock.itineraries
        self.allowed = frozenset(stock.faults) - {target}
        self.stays: dict[str, list[Side]] = defaultdict(list)
        for formation in range(len(self.days)):
            for place, side in open_stays(self.days, formation, self.day.now):
                self.stays[place].append(side)
        self.tried = 0
        self.nearest: _Partial | None = None
        self.objection: Text | None = None

    def run(self) -> tuple[tuple[Move, ...], list[Order], Stock] | None:
        for _, moves in zip(range(_TRIALS), self._candidates(), strict=False):
            orders = [move.order(self.day) for move in moves]
            if after := self._tried(orders):
                return moves, orders, after
        return None

    def _candidates(self) -> Iterator[tuple[Move, ...]]:
        """Best first: what leaves fewest faults, then what clears most besides and costs least."""
        serial, expanded = count(), 0
        frontier = [_Partial(1, 0, next(serial), (), self.days, frozenset(self.stock.faults))]
        while frontier:
            partial = heapq.heappop(frontier)
            if not partial.left:
                yield partial.moves
            elif len(partial.moves) < MOST_MOVES and (expanded := expanded + 1) <= _EXPANSIONS:
                for move, days, faults in self._extensions(partial):
                    moves = (*partial.moves, move)
                    cost = sum(COSTS[each.kind] for each in moves) + 2 * len(faults)
                    left = len(faults - self.allowed)
                    heapq.heappush(
                        frontier, new := _Partial(left, cost, next(serial), moves, days, faults)
                    )
                    if self.target not in faults and (not self.nearest or new < self.nearest):
                        self.nearest = new

    def _extensions(
        self, partial: _Partial
    ) -> Iterator[tuple[Move, list[Itinerary], frozenset[Fault]]]:
        """The moves of the formation whose fault is in the way."""
        moved = {side.formation for move in partial.moves for side in (move.one, move.other)}
        fresh: dict[str, list[Side]] = defaultdict(list)
        for each in sorted(moved):
            for place, side in open_stays(partial.days, each, self.day.now):
                fresh[place].append(side)
        formation, _ = min(partial.faults - self.allowed, key=lambda f: (f != self.target, f))
        for place, one in open_stays(partial.days, formation, self.day.now):
            others = (side for side in self.stays[place] if side.formation not in moved)
            for other in (*others, *fresh[place]):
                move = move_between(self.day, place, one, other, swaps=self.swaps)
                if move and not _undoes(move, partial.moves):
                    self.tried += 1
                    days, pair = move.made(partial.days), (formation, other.formation)
                    kept = (fault for fault in partial.faults if fault[0] not in pair)
                    new = ((f, kind) for f in pair for kind in self.stock.needs[f].faults(days[f]))
                    yield move, days, frozenset((*kept, *new))

    def _tried(self, orders: list[Order]) -> Stock | None:
        try:
            after = self.stock.under(decide(self.day, orders).after)
        except Refusal as refusal:
            self.objection = refusal.reason
            return None
        raised = missing_from(list_warnings(self.day), list_warnings(after.day))
        raised += [w for w in after.warnings() if w.id not in self._allowed_ids()]
        if raised:
            self.objection = raised[0].words
        elif added_delay(self.day, after.day) > TOLERATED_DELAY:
            self.objection = Text("It would delay trains", "列車が遅延します")
        else:
            return after
        return None

    def _allowed_ids(self) -> set[str]:
        return {self.stock.warning_id(*fault) for fault in self.allowed}

    def why_not(self) -> Text:
        units = self.stock.fleet.units
        if self.objection:
            en, ja = (
                "The forecast rules out each repair that was found. {why}",
                "整理案は予測上実施できません。{why}",
            )
            return say(en, ja, why=self.objection)
        hint = (
            Text.same("")
            if self.swaps
            else Text(" Try allowing stock swaps.", "車両交換の許可も検討してください。")
        )
        if self.nearest:
            other, kind = min(self.nearest.faults - self.allowed)
            return say(
                "Every way to clear it raises another warning, such as for {f}: {kind}.{hint}",
                "解消すると別の警報が出ます（例：{f}の{kind}）。{hint}",
                f=units[other].id,
                kind=WARNINGS[kind],
                hint=hint,
            )
        return say(
            "None of the {n} exchanges that are open to {f} clears it.{hint}"
            if self.tried
            else "{f} meets no other formation in time to exchange with.{hint}",
            "{f}の差替え{n}通りのいずれでも解消できません。{hint}"
            if self.tried
            else "{f}には差替えできる編成がありません。{hint}",
            n=self.tried,
            f=units[self.target[0]].id,
            hint=hint,
        )


def _undoes(move: Move, earlier: tuple[Move, ...]) -> bool:
    stays = {move.one[:2], move.other[:2]}
    return any(stays == {each.one[:2], each.other[:2]} for each in earlier)
