"""From a draft to a plan that stations, depots and crews can all carry out."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from rescheduling.railway.text import Text, say
from rescheduling.recovery.drafting import Draft
from rescheduling.recovery.judging import Judge
from rescheduling.recovery.partners import Partners
from rescheduling.recovery.rehearsal.orders import merged
from rescheduling.recovery.wire import Desk
from rescheduling.sequencing.posing import Posed
from rescheduling.sequencing.resequence import as_order, read_back
from rescheduling.sequencing.solve import solve
from rescheduling.shunting.posing import HORIZON
from rescheduling.traffic.arrays import NEVER, NONE, Ints
from rescheduling.traffic.decide import decide
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.orders import DepartNoEarlier
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.warnings import list_warnings
from rescheduling.traffic.wire import DayWarning

_CAUTION, _URGENT, _NO_CREW = 0.002, 0.05, 1.0  # what each remaining warning adds to the score
_TOLERATED = 0.02  # what a station's plan, or the depots' wishes, may add to it
_ROUGH = 0.05  # added for the first plan, whose holds and later shunts are yet to be paid for
_ROUNDS = 5  # of holding trains for their crews


class Effort(NamedTuple):
    crews: float = 0  # seconds in which to change fewer duties
    sequencing: float = 0  # likewise, to find a better sequence
    holds: bool = False
    horizon: int = HORIZON // 4  # how far ahead stations plan their shunting


@dataclass(eq=False)
class Finished:
    draft: Draft
    day: Forecast
    partners: Partners
    later: list[tuple[Desk, Text, Decision]] = field(default_factory=list)  # each for one desk
    remaining: list[DayWarning] = field(default_factory=list)
    remedies: list[Order] = field(default_factory=list)
    duties: int = 0
    crewed: bool = True
    score: float = 0

    @property
    def decisions(self) -> list[Decision]:
        return [*self.draft.decisions, *(decision for _, _, decision in self.later)]

    def conflicts(self) -> Iterator[DayWarning]:
        """Stations plan side by side and before crews do, so some may be left or be new."""
        for number, station in enumerate(self.day.working.layout.stations):
            if station.stabling:
                yield from self.partners.conflicts(self.day, number)


class Finisher:
    def __init__(
        self, judge: Judge, partners: Partners, weights: Callable[[Forecast], Ints]
    ) -> None:
        self.weights = weights
        self.judge, self.partners, self.day = judge, partners, judge.waiting

    def score(self, draft: Draft) -> float:
        return self.judge.score(draft.day, len(draft.decisions))

    def finish(self, draft: Draft, effort: Effort) -> Finished:
        """Raises a Refusal if the day would not take the plan."""
        for each in reversed(list(self._versions(draft, effort))):
            try:
                plan = Finished(each, decide(self.day, each.decisions).after, self.partners)
                break
            except Refusal:
                if each is draft:
                    raise
        self._shunt(plan, effort.horizon)
        self._crew(plan, effort.crews, NEVER)
        self._scored(plan).score += _ROUGH * (effort == Effort())
        return plan

    def finish_part(self, draft: Draft, crew_seconds: float, until: int) -> Finished:
        """A plan's first orders. What lies beyond them is left to the next plan."""
        plan = Finished(draft, decide(self.day, draft.decisions).after, self.partners)
        self._crew(plan, crew_seconds, until)
        return self._scored(plan)

    def _versions(self, draft: Draft, effort: Effort) -> Iterator[Draft]:
        """The draft itself, and each improvement on it."""
        yield draft
        yield (draft := self._homeward(draft))
        if effort.sequencing:
            yield (draft := self._polished(draft, effort.sequencing))
        if effort.holds:
            held = draft.ground.held(draft)
            if self.judge.score(held.day, 0) < self.judge.score(draft.day, 0) + _TOLERATED:
                yield held

    def _homeward(self, draft: Draft) -> Draft:
        """With the formations brought back to their own depots' workings, as far as they can be."""
        ground, script = draft.ground, draft.script
        wishes = self.partners.workings(draft.day, script.links, ground.day.now + ground.lead)
        if not wishes:
            return draft
        try:
            other = ground.draft(draft.tactics, script._replace(links=script.links | wishes))
        except Refusal:
            return draft
        costs = [
            self.judge.score(each.day, 0) + _cost(self.partners.formations(each.day))
            for each in (other, draft)
        ]
        return other if costs[0] < costs[1] + _TOLERATED / 2 else draft

    def _polished(self, draft: Draft, seconds: float) -> Draft:
        posed = Posed(draft.day, self.weights(draft.day))
        schedule = solve(posed.problem, seconds, posed.start).schedule
        if schedule.stranded:
            return draft
        sequence = merged(draft.sequence, as_order(draft.day, read_back(posed, schedule)))
        day = draft.ground.bare.with_order(*draft.orders, sequence)
        other = draft._replace(sequence=sequence, day=day)
        return other if self.score(other) < self.score(draft) else draft

    def _shunt(self, plan: Finished, horizon: int) -> None:
        """All the stations' plans together or, if those are too much, each that is harmless."""
        stations, steps = self.day.working.layout.stations, list[tuple[Text, Decision]]()
        for verdict in (
            self.partners.station(plan.day, n, horizon)
            for n, s in enumerate(stations)
            if s.stabling
        ):
            plan.remaining += verdict.remaining
            steps += verdict.steps
        most = self.judge.score(plan.day, 0) + _TOLERATED

        def take(steps: list[tuple[Text, Decision]]) -> None:
            after = decide(plan.day, [decision for _, decision in steps]).after
            if self.judge.score(after, 0) > most:
                raise Refusal("It would delay trains.", "列車が遅延します。")
            plan.day = after
            plan.later += (("station", *step) for step in steps)

        with suppress(Refusal):
            take(steps)
            return
        for number, step in enumerate(steps):
            try:
                take([step])
            except Refusal as refusal:
                words = say("Left to the station: {x}", "駅で要調整：{x}", x=step[0])
                about = words, refusal.reason, self.day.now, NONE
                plan.remaining.append(
                    DayWarning(f"shunting-{number}", "shunting", "caution", *about)
                )

    def _crew(self, plan: Finished, seconds: float, until: int) -> None:
        for rounds_left in reversed(range(_ROUNDS)):
            verdict = self.partners.crews(plan.day, seconds, until)
            holds = {o.call: o for o in sorted(_holds(verdict.remedies), key=lambda o: o.time)}
            if not (holds and rounds_left):
                break
            try:
                after = decide(plan.day, list(holds.values())).after
            except Refusal:
                break
            plan.later += (("trains", each.describe(plan.day), each) for each in holds.values())
            plan.day = after
        plan.later += (("crews", *step) for step in verdict.steps)
        plan.day = decide(plan.day, [step for _, step in verdict.steps]).after
        plan.remaining += verdict.remaining
        plan.crewed = verdict.workable
        plan.remedies, plan.duties = list(verdict.remedies), verdict.changed

    def _scored(self, plan: Finished) -> Finished:
        urgent = (
            each for each in list_warnings(plan.day) if each.kind in ("deadlock", "no_formation")
        )
        plan.remaining += (*urgent, *self.partners.formations(plan.day))
        plan.remaining.sort(key=lambda each: (each.severity != "urgent", each.time))
        plan.score = self.judge.score(plan.day, len(plan.draft.decisions)) + _cost(plan.remaining)
        plan.score += _NO_CREW * (not plan.crewed)
        return plan


def _holds(orders: Sequence[Order]) -> list[DepartNoEarlier]:
    return [each for each in orders if isinstance(each, DepartNoEarlier)]


def _cost(warnings: Sequence[DayWarning]) -> float:
    return sum(_URGENT if each.severity == "urgent" else _CAUTION for each in warnings)
