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
from rescheduling.recovery.finishing import Finished, Finisher
from rescheduling.recovery.judging import IMPOSSIBLE, Judge
from rescheduling.recovery.partners import Partners
from rescheduling.recovery.patterns import Pattern
from rescheduling.recovery.revising import withdrawals
from rescheduling.recovery.tactics import WAITING, Tactics, starts, varied
from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage
from rescheduling.traffic.orders import SingleLine
from rescheduling.traffic.refusal import Refusal

MOST_PLANS = 3
_ALIKE = 0.6  # two plans are one if they share more of their cancellations than this
_HOT, _COLD = 0.04, 0.005
_CREW_SECONDS, _SEQUENCING_SHARE = 0.15, 0.04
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
        day, self.judge, self.wishes, self.weights = judge.waiting, judge, wishes, weights
        self.finisher, self.chance = Finisher(judge, partners), random.Random(0)
        self.grounds = [self._ground(each) for each in withdrawals(day, wishes.lead)]
        self.tried: dict[Tactics, _Tried] = {}
        self.plans: list[Finished] = []  # the best first
        self._finished: set[tuple[float, frozenset[int]]] = set()
        self._drafted: Draft | None = None
        self._exhausted = False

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
        took = 0.0
        for tactics in first:
            if self._try(tactics).score < IMPOSSIBLE:
                began = time.monotonic()
                self._finish(self.tried[tactics], 0)
                took = time.monotonic() - began
                if self.plans:
                    break
        polish = min(_SEQUENCING_SHARE * seconds, 1)
        took += 2 * polish
        going = progress(self.plans)
        while going and (left := deadline - time.monotonic()) > took:
            # There must be time to finish what is found.
            going = self._anneal(first, max(left - MOST_PLANS * took, (left - took) / 3), progress)
            if not (finalists := list(self._finalists())):
                if going and self._exhausted:
                    break
            for each in finalists:
                if going and (began := time.monotonic()) + took < deadline + took / 4:
                    self._finish(each, polish)
                    took = (took + time.monotonic() - began) / 2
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

    def _try(self, tactics: Tactics) -> _Tried:
        if tactics not in self.tried:
            try:
                draft = self._drafted = self.grounds[tactics.ground].draft(tactics)
                pairs = sum(each.gist[0].kind == "turn_back" for each in draft.measures)
                tried = _Tried(self.finisher.score(draft), tactics, _cuts(draft), pairs)
            except Refusal:
                tried = _Tried(IMPOSSIBLE, tactics, frozenset(), 0)
            self.tried[tactics] = tried
        return self.tried[tactics]

    def _anneal(self, first: list[Tactics], seconds: float, progress: Progress) -> bool:
        """One walk from each start. The better a walk has done, the more turns it gets."""
        began, stale = time.monotonic(), 0
        walks = [self._try(each) for each in first if time.monotonic() < began + seconds]
        walks = [
            min((t for t in self.tried.values() if t.tactics.rules == w.tactics.rules), key=_score)
            for w in {each.tactics.rules: each for each in walks}.values()
        ]
        while walks and (spent := (time.monotonic() - began) / seconds) < 1 and stale < _STALE:
            walks.sort(key=_score)
            index = self.chance.choices(range(len(walks)), [3.0**-n for n in range(len(walks))])[0]
            tactics = walks[index].tactics
            for _ in range(self.chance.choice((1, 1, 2))):
                tactics = varied(tactics, walks[index].pairs, len(self.grounds), self.chance)
            stale = stale + 1 if tactics in self.tried else 0
            if not stale and not progress([]):
                return False
            rise = self._try(tactics).score - walks[index].score
            if rise <= -_HOT * (_COLD / _HOT) ** spent * math.log(1 - self.chance.random()):
                walks[index] = self.tried[tactics]
        self._exhausted = stale >= _STALE
        return True

    def _finalists(self) -> Iterator[_Tried]:
        """The best that differ, if they have not been finished, or failed in that."""
        chosen: list[_Tried] = []
        for each in sorted(self.tried.values(), key=_score):
            if each.score >= IMPOSSIBLE or len(chosen) == MOST_PLANS:
                return
            if not any(_alike(each.cuts, other.cuts) for other in chosen):
                chosen.append(each)
                if (each.score, each.cuts) not in self._finished:
                    yield each

    def _finish(self, tried: _Tried, polish: float) -> None:
        tactics, draft = tried.tactics, self._drafted
        self._finished |= {(tried.score, tried.cuts)} if polish else set()
        try:
            if draft is None or draft.tactics != tactics:
                draft = self.grounds[tactics.ground].draft(tactics)
            weights = self.weights(draft.day) if polish else None
            plan = self.finisher.finish(draft, _CREW_SECONDS + polish / 2, weights, polish)
        except Refusal:
            self._demote(tried, IMPOSSIBLE)
            return
        self._offer(plan)
        if plan.remedies:
            self._demote(tried, plan.score)
            self._give_way(plan)

    def _demote(self, tried: _Tried, score: float) -> None:
        """With all the tactics that come to the same."""
        for tactics, each in self.tried.items():
            if (each.score, each.cuts) == (tried.score, tried.cuts):
                self.tried[tactics] = each._replace(score=score)

    def _give_way(self, plan: Finished) -> None:
        """What no crew can work goes back into the search, as orders that it must keep."""
        ground = plan.draft.ground
        with suppress(Refusal):
            more = [*ground.pinned[len(self.wishes.pinned) :], *plan.remedies]
            self.grounds.append(self._ground(ground.withdrawals, more))
            self._try(plan.draft.tactics._replace(ground=len(self.grounds) - 1))

    def _offer(self, plan: Finished) -> None:
        kept: list[Finished] = []
        for each in sorted([*self.plans, plan], key=lambda each: each.score):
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
