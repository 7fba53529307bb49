"""From tactics to orders, and the day that they give."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

from rescheduling.passengers.provisional import holds
from rescheduling.recovery.cancelling import rule_orders, unworked
from rescheduling.recovery.obstruction import expected_end, obstructions
from rescheduling.recovery.patterns import Turn
from rescheduling.recovery.rehearsal.legs import Script
from rescheduling.recovery.rehearsal.orders import Measure, measure, sequence, with_stand_ins
from rescheduling.recovery.rehearsal.playing import Rehearsal
from rescheduling.recovery.tactics import Tactics
from rescheduling.recovery.turning import Turning
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import Cancel, ChangeWorking, Resequence, TurnBack
from rescheduling.traffic.refusal import Refusal

Key = tuple[str, int]
"""An order as a dispatcher forbids it: its kind and its main call."""

_MOST_UNWORKED = 40


def key_of(decision: Decision) -> Key:
    return decision.kind, next(iter(decision.calls()), -1)


class Draft(NamedTuple):
    """A plan for the trains, which stations, depots and crews have yet to see."""

    tactics: Tactics
    ground: "Ground"
    measures: list[Measure]  # the pinned ones first
    sequence: Resequence
    script: Script
    day: Forecast

    @property
    def orders(self) -> list[Order]:
        return [order for each in self.measures for order in each.orders]

    @property
    def decisions(self) -> list[Decision]:
        wanted = self.sequence.events or self.sequence.tracks
        return [*self.ground.withdrawals, *self.orders, *[self.sequence] * bool(wanted)]


class Ground:
    """The day that drafts start from: with the pinned orders, and perhaps less some earlier
    ones.
    """

    def __init__(
        self,
        day: Forecast,
        lead: int = 0,
        *,
        pinned: Sequence[Order] = (),
        forbidden: Collection[Key] = (),
        withdrawals: Sequence[Decision] = (),
    ) -> None:
        """No order concerns a departure that is due within `lead`."""
        self.lead, self.forbidden, self.withdrawals = lead, forbidden, withdrawals
        self.given = day
        self.bare = decide(day, withdrawals).after if withdrawals else day
        self.pinned = [order.completed(self.bare) for order in pinned]
        self.day = self.bare.with_order(*self.pinned) if pinned else self.bare
        self.obstructions, self.until = obstructions(self.day), expected_end(day)
        self._unworked = unworked(self.bare.network)
        self._completed = cache(self._complete)

    @cached_property
    def _turnings(self) -> list[Turning]:
        return [Turning(self.day, each, self.lead) for each in self.obstructions]

    def _complete(self, order: Order) -> Order | None:
        with suppress(Refusal):
            return None if key_of(order) in self.forbidden else order.completed(self.day)
        return None

    def _all_or_none(self, orders: Iterable[Order]) -> list[Order]:
        completed = [self._completed(order) for order in orders]
        return [each for each in completed if each] if all(completed) else []

    def draft(self, tactics: Tactics, script: Script | None = None) -> Draft:
        """With a script, formations work what that says. Raises a Refusal if orders cannot be."""
        given, after = self._with_cancellations(self._cuts(tactics))
        played = self._rehearsal(after, tactics, given)
        script = played.play(self.bare, tactics, self.day.now + self.lead, script)
        measures = [
            *map(measure, self.pinned),
            *(
                each._replace(
                    orders=tuple(o if o in given else o.completed(self.day) for o in each.orders)
                )
                for each in with_stand_ins(played, script, given)
            ),
        ]
        orders = [order for each in measures for order in each.orders]
        turns = sequence(played, self.bare, orders)
        after = self.bare.with_order(*orders, turns)
        return Draft(tactics, self, measures, turns, script, after)

    def held(self, draft: Draft) -> Draft:
        """With trains that wait at platforms, not between stations."""
        held = [each for each in holds(draft.day, self.lead) if self._completed(each)]
        after = self.bare.with_order(*draft.orders, *held, draft.sequence)
        return draft._replace(measures=[*draft.measures, *map(measure, held)], day=after)

    def _rehearsal(self, after: Forecast, tactics: Tactics, given: list[Order]) -> Rehearsal:
        day = self.day
        turns = {
            order.call: order.other_end
            for order in given
            if isinstance(order, TurnBack) and tactics.hand_over
            if order.other_end is not None
            if len(day.formations(2 * order.other_end)) == len(day.formations(2 * order.call))
        }
        ends = {*turns, *turns.values()}
        linked = (
            each for each in (*self.pinned, *given) if isinstance(each, TurnBack | ChangeWorking)
        )
        fixed = {call for order in linked if order.call not in turns for call in order.calls()}
        fixed |= {call for order in self.pinned for call in order.calls()}
        fixed |= {call for _, call in self.forbidden} | tactics.kept
        places = {day.working.calls.station.item(call) for call in ends}
        handovers = {call for each in self._turnings for call in each.handovers(places)}
        return Rehearsal(after, handovers, ends, fixed)

    def _cuts(self, tactics: Tactics) -> list[Order]:
        pairs: list[list[Order]] = []
        train_of = self.day.working.train_of
        cut = {train_of(call) for order in self.pinned for call in order.calls()}
        rules = [rule for rule in tactics.rules if isinstance(rule, Turn)]
        for pair in (p for t in self._turnings for rule in rules for p in t.orders(rule, tactics)):
            trains = {train_of(call) for order in pair for call in order.calls()}
            kept = any(tactics.kept.intersection(order.calls()) for order in pair)
            if not (trains & cut or kept) and (given := self._all_or_none(pair)):
                pairs, cut = [*pairs, given], cut | trains
        others = [order for each in self._turnings if tactics.stops for order in each.stops(cut)]
        for obstruction in self.obstructions[:1]:
            since, until = self.day.now + self.lead, obstruction.incident.until + tactics.longer
            others += rule_orders(self.day, obstruction, tactics.rules, since, until)
        return self._compatible([*pairs, *(self._all_or_none([order]) for order in others)])

    def _compatible(self, groups: list[list[Order]]) -> list[Order]:
        """Each is possible alone, but earlier ones may leave its two trains to one formation."""
        working, kept = self.day.log.book.timetable(), list[Order]()
        for group in groups:
            try:
                for order in group:
                    order.apply(working)
                kept += group
            except Refusal:
                working = self.day.log.book.timetable(*kept)
        return kept

    def _with_cancellations(self, orders: list[Order]) -> tuple[list[Order], Forecast]:
        """Of the trains that they leave with no formation."""
        for _ in range(_MOST_UNWORKED):
            after = self.day.with_order(*orders) if orders else self.day
            lacking = [each for each in unworked(after.network) if each not in self._unworked]
            if not lacking:
                return orders, after
            cuts = (Cancel(first, self.day.working.station(last).id) for first, last in lacking)
            if not (more := self._all_or_none(cuts)):
                break
            orders = orders + more
        raise Refusal("Trains would be left with no formation.", "編成が未定の列車が残ります。")
