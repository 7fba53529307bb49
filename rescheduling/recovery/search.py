"""The search: simulated annealing over tactics, of which the best that differ are finished."""

import math
import random
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rescheduling.recovery.cancelling import unworked
from rescheduling.recovery.drafting import Draft, Ground, Key
from rescheduling.recovery.finishing import Effort, Finished, Finisher
from rescheduling.recovery.judging import IMPOSSIBLE, Judge
from rescheduling.recovery.partners import Partners
from rescheduling.recovery.patterns import Pattern
from rescheduling.recovery.revising import withdrawals
from rescheduling.recovery.tactics import WAITING, Tactics, starts, varied
from rescheduling.shunting.posing import HORIZON
from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage
from rescheduling.traffic.orders import SingleLine
from rescheduling.traffic.refusal import Refusal

MOST_PLANS = 3
_ALIKE = 0.6  # two plans are one if they share more of their cancellations than this
_HOT, _COLD = 0.04, 0.005
_CREW_SECONDS, _SEQUENCING_SHARE = 0.15, 0.03
_CREW_ROUNDS, _UNCREWED = 3, 0.3
_MORE_CARE = 1.4  # how much longer a finalist takes to finish than the first plan did
_OVERRUN = 0.2  # seconds
_STALE = 200  # moves in a row that give nothing new

Progress = Callable[[list[Finished]], bool]
"""It is given the plans whenever they improve, or none, and returns False to stop the search."""


class Wishes(NamedTuple):
    patterns: Sequence[Pattern] = ()
    pinned: Sequence[Order] = ()
    forbidden: Collection[Key] = ()
    lead: int = 0  # no order concerns a departure that is due sooner


class _Tried(NamedTuple):
    score: float
    tactics: Tactics
    outcome: int  # the same for tactics that give the same orders
    cuts: frozenset[int]
    pairs: int


def _cuts(draft: Draft) -> frozenset[int]:
    """What tells one plan from another: the hops that it cancels, or sends over another line."""
    working, before = draft.day.working, draft.ground.bare.working
    differ = (working.runs != before.runs) | (working.calls.line != before.calls.line)
    return frozenset(np.flatnonzero(differ).tolist())


def _alike(one: frozenset[int], other: frozenset[int]) -> bool:
    return len(one & other) >= _ALIKE * len(one | other)


class Search:
    def __init__(
        self, judge: Judge, partners: Partners, wishes: Wishes, weights: Callable[[Forecast], Ints]
    ) -> None:
        """Raises a Refusal if a pinned order cannot be given."""
        day, self.judge, self.wishes = judge.waiting, judge, wishes
        self.finisher, self.chance = Finisher(judge, partners, weights), random.Random(0)
        self.grounds = [self._ground(each) for each in withdrawals(day, wishes.lead)]
        self.tried: dict[Tactics, _Tried] = {}
        self.plans: list[Finished] = []  # the best first
        self._finished, self._vetted, self._demoted = set[int](), set[int](), dict[int, float]()
        self._drafted: Draft | None = None
        self.partners = partners

    def _ground(self, withdrawn: Sequence[Decision], more: Sequence[Order] = ()) -> Ground:
        _, pinned, forbidden, lead = self.wishes
        return Ground(
            self.judge.waiting,
            lead,
            pinned=[*pinned, *more],
            forbidden=forbidden,
            withdrawals=withdrawn,
        )

    def run(self, seconds: float, progress: Progress = lambda plans: True) -> list[Finished]:
        """There is a first plan even if that takes longer."""
        deadline, first = time.monotonic() + seconds, self._starts()
        took, polish = 0.0, min(_SEQUENCING_SHARE * seconds, 1)
        for tried in map(self._try, first):
            if tried.score < IMPOSSIBLE:
                began = time.monotonic()
                self._finish(tried, Effort())
                took = _MORE_CARE * (time.monotonic() - began) + _CREW_SECONDS
            if any(plan.crewed for plan in self.plans):
                break
        going, exhausted = progress(self.plans), False
        while going and not exhausted and (left := deadline - time.monotonic()) > took:
            # There must be time to finish what is found.
            share = max(left - MOST_PLANS * took - polish, (left - took) / 2)
            going, exhausted = self._anneal(first, share, progress)
            for rank, each in self._finalists():
                if going and time.monotonic() + took < deadline + _OVERRUN:
                    self._finished.add((each := self._crewed(each)).outcome)
                    self._finish(each, Effort(_CREW_SECONDS, polish * (not rank), True, HORIZON))
                    going = progress(self.plans)
        return self.plans

    def _starts(self) -> list[Tactics]:
        obstructions = self.grounds[0].obstructions
        fitting = [p for p in self.wishes.patterns if any(map(p.fits, obstructions))]
        incident, one_line = obstructions[0].incident if obstructions else None, False
        if isinstance(incident, Blockage):
            with suppress(Refusal):
                SingleLine(incident.a, incident.b, incident.until).completed(self.judge.waiting)
                one_line = True
        # The holds of a provisional timetable would undo any plan.
        return [
            each._replace(ground=ground)
            for ground in sorted(range(len(self.grounds)), key=lambda n: n != 1)
            for each in starts(fitting, one_line=one_line)
        ]

    def _draft(self, tactics: Tactics) -> Draft:
        if self._drafted is None or self._drafted.tactics != tactics:
            self._drafted = self.grounds[tactics.ground].draft(tactics)
        return self._drafted

    def _try(self, tactics: Tactics) -> _Tried:
        if tactics not in self.tried:
            try:
                draft = self._draft(tactics)
            except Refusal:
                tried = _Tried(IMPOSSIBLE, tactics, 0, frozenset(), 0)
            else:
                outcome = hash((*draft.orders, draft.sequence, tactics.ground))
                pairs = sum(each.gist[0].kind == "turn_back" for each in draft.measures)
                score = self._demoted.get(outcome) or self.finisher.score(draft)
                tried = _Tried(score, tactics, outcome, _cuts(draft), pairs)
            self.tried[tactics] = tried
        return self.tried[tactics]

    def _crewed(self, tried: _Tried) -> _Tried:
        """The same tactics, but trains for which no crew could be found keep their formations."""
        for _ in range(_CREW_ROUNDS):
            if tried.score >= IMPOSSIBLE or tried.outcome in self._vetted:
                break
            uncrewed, tactics = (
                self.partners.uncrewed(self._draft(tried.tactics).day),
                tried.tactics,
            )
            self._vetted.add(tried.outcome)
            if not uncrewed:
                break
            tried = self._demote(tried, tried.score + _UNCREWED)
            other = self._try(tactics._replace(kept=tactics.kept | uncrewed))
            if other.score >= IMPOSSIBLE or other.tactics == tactics:
                break
            tried = other
        return tried

    def _anneal(
        self, first: list[Tactics], seconds: float, progress: Progress
    ) -> tuple[bool, bool]:
        """One walk for each set of rules. The better a walk has done, the more turns it gets.

        Returns whether the search is to go on, and whether nothing was left to try.
        """
        began, stale = time.monotonic(), 0
        for tactics in (each for each in first if time.monotonic() < began + seconds):
            self._try(tactics)
        ranked = sorted(self.tried.values(), key=_score, reverse=True)
        walks = list({each.tactics.rules: each for each in ranked}.values())
        while (spent := (time.monotonic() - began) / seconds) < 1 and stale < _STALE:
            walks.sort(key=_score)
            index = self.chance.choices(range(len(walks)), [4.0**-n for n in range(len(walks))])[0]
            tactics = walks[index].tactics
            for _ in range(self.chance.choice((1, 2, 2, 3))):
                tactics = varied(tactics, walks[index].pairs, len(self.grounds), self.chance)
            stale = stale + 1 if tactics in self.tried else 0
            if not stale and not progress([]):
                return False, False
            tried = self._try(tactics)
            if tried.score <= min(map(_score, self.tried.values())):
                tried = self._crewed(tried)
            heat = _HOT * (_COLD / _HOT) ** spent
            if tried.score - walks[index].score <= -heat * math.log(1 - self.chance.random()):
                walks[index] = tried
        return True, stale >= _STALE

    def _finalists(self) -> Iterator[tuple[int, _Tried]]:
        """The best that differ, by rank, unless they have been finished."""
        chosen: list[_Tried] = []
        for each in sorted(self.tried.values(), key=_score):
            if each.score >= IMPOSSIBLE or len(chosen) == MOST_PLANS:
                return
            if not any(_alike(each.cuts, other.cuts) for other in chosen):
                if each.outcome not in self._finished:
                    yield len(chosen), each
                chosen.append(each)

    def _finish(self, tried: _Tried, effort: Effort) -> None:
        try:
            plan = self.finisher.finish(self._draft(tried.tactics), effort)
        except Refusal:
            self._demote(tried, IMPOSSIBLE)
            return
        self._offer(plan)
        if plan.remedies:
            self._demote(tried, plan.score)
            self._give_way(plan)

    def _demote(self, tried: _Tried, score: float) -> _Tried:
        """With all the tactics that come to the same."""
        self._demoted[tried.outcome] = score
        for tactics, each in self.tried.items():
            if each.outcome == tried.outcome:
                self.tried[tactics] = each._replace(score=score)
        return tried._replace(score=score)

    def _give_way(self, plan: Finished) -> None:
        """What no crew can work goes back into the search, as orders that it must keep."""
        ground = plan.draft.ground
        with suppress(Refusal):
            more = [*ground.pinned[len(self.wishes.pinned) :], *plan.remedies]
            self.grounds.append(self._ground(ground.withdrawals, more))
            self._try(plan.draft.tactics._replace(ground=len(self.grounds) - 1))

    def _offer(self, plan: Finished) -> None:
        kept: list[Finished] = []
        # A plan that was finished with more care takes the place of its first version.
        others = (
            each
            for each in self.plans
            if each.draft.tactics != plan.draft.tactics or not plan.crewed
        )
        for each in sorted([*others, plan], key=lambda each: each.score):
            if not any(_alike(_cuts(each.draft), _cuts(other.draft)) for other in kept):
                kept.append(each)
        self.plans = kept[:MOST_PLANS]

    def first_part(
        self, withdrawn: Sequence[Decision], orders: Sequence[tuple[int, Order]], until: int
    ) -> Finished:
        """Of some orders with their times: those due before `until`, and those that they need."""
        day = self.judge.waiting
        for last in sorted({until, *(time_ + 1 for time_, _ in orders if time_ >= until)}):
            chosen = [order for time_, order in orders if time_ < last]
            with suppress(Refusal):
                ground = self._ground(withdrawn, chosen)
                if len(unworked(ground.day.network)) <= len(unworked(day.network)):
                    draft = ground.draft(WAITING)
                    return self.finisher.finish_part(draft, 2 * _CREW_SECONDS, until)
        raise Refusal(
            "The plan no longer fits the day. Search again.",
            "この案は現在の運行状況に合いません。もう一度作成してください。",
        )


def _score(tried: _Tried) -> float:
    return tried.score
