"""The tactics that have been tried, and what crews have had to say of them."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rescheduling.recovery.drafting import Draft, Ground, Key
from rescheduling.recovery.finishing import Finished, Finisher
from rescheduling.recovery.judging import IMPOSSIBLE
from rescheduling.recovery.patterns import Pattern
from rescheduling.recovery.revising import withdrawals
from rescheduling.recovery.tactics import Tactics, starts
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.incidents import Blockage
from rescheduling.traffic.orders import SingleLine
from rescheduling.traffic.refusal import Refusal

_CREW_ROUNDS = 3
_UNCREWED = 0.3  # added to the score


class Wishes(NamedTuple):
    patterns: Sequence[Pattern] = ()
    pinned: Sequence[Order] = ()
    forbidden: Collection[Key] = ()
    lead: int = 0  # no order concerns a departure that is due sooner


class Trial(NamedTuple):
    score: float
    tactics: Tactics
    outcome: int = 0  # the same for tactics that give the same orders
    cuts: frozenset[int] = frozenset()
    pairs: int = 0  # of trains that are turned


def cuts_of(draft: Draft) -> frozenset[int]:
    """What tells one plan from another: the hops that it cancels, or sends over another line."""
    working, before = draft.day.working, draft.ground.given.working
    differ = (working.runs != before.runs) | (working.calls.line != before.calls.line)
    return frozenset(np.flatnonzero(differ).tolist())


class Trials:
    def __init__(self, finisher: Finisher, wishes: Wishes) -> None:
        """Raises a Refusal if a pinned order cannot be given."""
        self.finisher, self.wishes, self.day = finisher, wishes, finisher.day
        self.grounds = [self.ground(each) for each in withdrawals(self.day, wishes.lead)]
        self.tried: dict[Tactics, Trial] = {}
        self._vetted, self._demoted = set[int](), dict[int, float]()  # by outcome
        self._newest: Draft | None = None

    def ground(self, withdrawn: Sequence[Decision], more: Sequence[Order] = ()) -> Ground:
        _, pinned, forbidden, lead = self.wishes
        orders = [*pinned, *more]
        return Ground(self.day, lead, pinned=orders, forbidden=forbidden, withdrawals=withdrawn)

    def starts(self) -> list[Tactics]:
        obstructions, one_line = self.grounds[0].obstructions, False
        fitting = [each for each in self.wishes.patterns if any(map(each.fits, obstructions))]
        if obstructions and isinstance(incident := obstructions[0].incident, Blockage):
            with suppress(Refusal):
                SingleLine(incident.a, incident.b, incident.until).completed(self.day)
                one_line = True
        # The second ground has no holds, which would undo any plan.
        grounds = sorted(range(len(self.grounds)), key=lambda ground: ground != 1)
        first = starts(fitting, one_line=one_line)
        return [each._replace(ground=ground) for each in first for ground in grounds]

    def ranked(self) -> list[Trial]:
        return sorted(self.tried.values(), key=lambda each: each.score)

    def draft(self, tactics: Tactics) -> Draft:
        if self._newest is None or self._newest.tactics != tactics:
            self._newest = self.grounds[tactics.ground].draft(tactics)
        return self._newest

    def of(self, tactics: Tactics) -> Trial:
        if tactics not in self.tried:
            try:
                draft = self.draft(tactics)
            except Refusal:
                self.tried[tactics] = Trial(IMPOSSIBLE, tactics)
            else:
                outcome = hash((*draft.decisions, tactics.ground))
                pairs = sum(each.gist[0].kind == "turn_back" for each in draft.measures)
                score = self._demoted.get(outcome) or self.finisher.score(draft)
                self.tried[tactics] = Trial(score, tactics, outcome, cuts_of(draft), pairs)
        return self.tried[tactics]

    def crewed(self, trial: Trial) -> Trial:
        """The same tactics, but trains for which no crew could be found keep their formations."""
        for _ in range(_CREW_ROUNDS):
            if trial.score >= IMPOSSIBLE or trial.outcome in self._vetted:
                break
            self._vetted.add(trial.outcome)
            tactics = trial.tactics
            if not (uncrewed := self.finisher.partners.uncrewed(self.draft(tactics).day)):
                break
            trial = self.demote(trial, trial.score + _UNCREWED)
            other = self.of(tactics._replace(kept=tactics.kept | uncrewed))
            if other.score >= trial.score:
                break
            trial = other
        return trial

    def demote(self, trial: Trial, score: float) -> Trial:
        """With all the tactics that come to the same."""
        self._demoted[trial.outcome] = score
        for tactics, each in self.tried.items():
            if each.outcome == trial.outcome:
                self.tried[tactics] = each._replace(score=score)
        return trial._replace(score=score)

    def give_way(self, plan: Finished) -> Trial | None:
        """What no crew can work goes back into the search, as orders that it must keep."""
        ground = plan.draft.ground
        more = [*ground.pinned[len(self.wishes.pinned) :], *plan.remedies]
        try:
            self.grounds.append(self.ground(ground.withdrawals, more))
        except Refusal:
            return None
        return self.of(plan.draft.tactics._replace(ground=len(self.grounds) - 1))
