"""The search: simulated annealing over tactics, of which the best that differ are finished."""

import math
import random
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from rescheduling.recovery.cancelling import unworked
from rescheduling.recovery.finishing import Effort, Finished, Finisher
from rescheduling.recovery.judging import IMPOSSIBLE, Judge
from rescheduling.recovery.partners import Partners
from rescheduling.recovery.tactics import WAITING, varied
from rescheduling.recovery.trials import Trial, Trials, Wishes, cuts_of
from rescheduling.shunting.posing import HORIZON
from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.refusal import Refusal

__all__ = ["Search", "Wishes"]

MOST_PLANS = 3
_ALIKE = 0.6  # two plans are one if they share so much of their cancellations
_HOT, _COLD = 0.04, 0.005
_CREW_SECONDS, _SEQUENCING_SHARE = 0.15, 0.03
_MORE_CARE = 1.5  # how much longer a finalist takes to finish than the first plan did
_STALE = 200  # moves in a row that give nothing new

Progress = Callable[[list[Finished]], bool]
"""It is given the plans whenever they change, or none, and returns False to stop the search."""


def _alike(one: frozenset[int], other: frozenset[int]) -> bool:
    return len(one & other) >= _ALIKE * len(one | other)


class Search:
    def __init__(
        self, judge: Judge, partners: Partners, wishes: Wishes, weights: Callable[[Forecast], Ints]
    ) -> None:
        """Raises a Refusal if a pinned order cannot be given."""
        self.judge, self.finisher = judge, Finisher(judge, partners, weights)
        self.trials = Trials(self.finisher, wishes)
        self.tried = self.trials.tried
        self.plans: list[Finished] = []  # the best first
        self.clock: Callable[[], float] = time.monotonic
        self._chance, self._finished, self._stale = random.Random(0), set[int](), 0

    def run(self, seconds: float, progress: Progress = lambda plans: True) -> list[Finished]:
        """There is a first plan even if that takes longer."""
        deadline, polish = self.clock() + seconds, min(_SEQUENCING_SHARE * seconds, 1)
        takes = _MORE_CARE * self._first_plan(progress) + _CREW_SECONDS
        going = progress(self.plans)
        while going and self._stale < _STALE and (left := deadline - self.clock()) > takes:
            # There must be time to finish what is found.
            share = max(left - MOST_PLANS * takes - polish, (left - takes) / 2)
            going = self._anneal(share, progress)
            for rank, trial in self._finalists():
                if going and self.clock() + takes * (0.5 + 0.5 * bool(rank)) < deadline:
                    trial = self.trials.crewed(trial)
                    self._finished.add(trial.outcome)
                    self._finish(trial, Effort(_CREW_SECONDS, polish * (not rank), True, HORIZON))
                    going = progress(self.plans)
        return self.plans

    def _first_plan(self, progress: Progress) -> float:
        """Until one has all its crews, if any can. Returns how long that one took to finish."""
        took = 0.0
        for trial in map(self.trials.of, self.trials.starts()):
            if trial.score < IMPOSSIBLE:
                began = self.clock()
                self._finish(trial, Effort())
                took = self.clock() - began
            if self.plans and (self.plans[0].crewed or not progress(self.plans)):
                break
        return took

    def _anneal(self, seconds: float, progress: Progress) -> bool:
        """One walk for each set of rules. The better a walk has done, the more turns it gets."""
        trials, chance, began = self.trials, self._chance, self.clock()
        for tactics in (each for each in trials.starts() if self.clock() < began + seconds):
            trials.of(tactics)
        walks = list({each.tactics.rules: each for each in reversed(trials.ranked())}.values())
        while (spent := (self.clock() - began) / seconds) < 1 and self._stale < _STALE:
            walks.sort(key=lambda each: each.score)
            index = chance.choices(range(len(walks)), [4.0**-n for n in range(len(walks))])[0]
            tactics = walks[index].tactics
            for _ in range(chance.choice((1, 2, 2, 3))):
                tactics = varied(tactics, walks[index].pairs, len(trials.grounds), chance)
            self._stale = self._stale + 1 if tactics in self.tried else 0
            if not self._stale and not progress([]):
                return False
            if (trial := trials.of(tactics)).score <= trials.ranked()[0].score:
                trial = trials.crewed(trial)
            heat = _HOT * (_COLD / _HOT) ** spent
            if trial.score - walks[index].score <= -heat * math.log(1 - chance.random()):
                walks[index] = trial
        return True

    def _finalists(self) -> Iterator[tuple[int, Trial]]:
        """The best that differ, by rank, unless they have been finished."""
        chosen: list[Trial] = []
        for each in self.trials.ranked():
            if len(chosen) == MOST_PLANS or each.score >= (
                self.judge.of_waiting if chosen else IMPOSSIBLE
            ):
                return
            if not any(_alike(each.cuts, other.cuts) for other in chosen):
                if each.outcome not in self._finished:
                    yield len(chosen), each
                chosen.append(each)

    def _finish(self, trial: Trial, effort: Effort) -> None:
        try:
            plan = self.finisher.finish(self.trials.draft(trial.tactics), effort)
        except Refusal:
            self.trials.demote(trial, IMPOSSIBLE)
            return
        self._offer(plan)
        if not plan.crewed:
            self.trials.demote(trial, plan.score)
        if plan.remedies:
            self.trials.give_way(plan)

    def _offer(self, plan: Finished) -> None:
        """A plan that lacks a crew is shown only for want of any other."""
        plans = [*self.plans, plan]
        if plan.crewed:  # it takes the place of its own first version
            plans = [
                each for each in plans if each is plan or each.draft.tactics != plan.draft.tactics
            ]
        plans, self.plans = [each for each in plans if each.crewed] or plans, []
        for each in sorted(plans, key=lambda each: each.score):
            new = not any(_alike(cuts_of(each.draft), cuts_of(other.draft)) for other in self.plans)
            worth_showing = not self.plans or each.score < self.judge.of_waiting
            if new and worth_showing and len(self.plans) < MOST_PLANS:
                self.plans.append(each)

    def first_part(
        self, withdrawn: Sequence[Decision], orders: Sequence[tuple[int, Order]], until: int
    ) -> Finished:
        """Of some orders with their times: those due before `until`, and those that they need."""
        lacking = len(unworked(self.judge.waiting.network))
        for last in sorted({until, *(due + 1 for due, _ in orders if due >= until)}):
            with suppress(Refusal):
                ground = self.trials.ground(
                    withdrawn, [order for due, order in orders if due < last]
                )
                if len(unworked(ground.day.network)) <= lacking:
                    return self.finisher.finish_part(ground.draft(WAITING), _CREW_SECONDS, until)
        raise Refusal(
            "The plan no longer fits the day. Search again.",
            "この案は現在の運行状況に合いません。もう一度作成してください。",
        )
