"""From a draft to a plan that stations, depots and crews can all carry out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rescheduling.railway.text import Text, say
from rescheduling.recovery.drafting import Draft
from rescheduling.recovery.judging import Judge
from rescheduling.recovery.partners import Partners
from rescheduling.recovery.rehearsal.orders import merged
from rescheduling.recovery.wire import Desk
from rescheduling.sequencing.posing import Posed
from rescheduling.sequencing.resequence import as_order, read_back
from rescheduling.sequencing.solve import solve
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
_ROUNDS = 5  # of holding trains for their crews


@dataclass(eq=False)
class Finished:
    draft: Draft
    day: Forecast
    later: list[tuple[Desk, Text, Decision]] = field(default_factory=list)  # each for one desk
    remaining: list[DayWarning] = field(default_factory=list)
    remedies: list[Order] = field(default_factory=list)
    duties: int = 0
    score: float = 0

    @property
    def decisions(self) -> list[Decision]:
        return [*self.draft.decisions, *(decision for _, _, decision in self.later)]


class Finisher:
    def __init__(self, judge: Judge, partners: Partners) -> None:
        self.judge, self.partners, self.day = judge, partners, judge.waiting

    def score(self, draft: Draft) -> float:
        return self.judge.score(draft.day, len(draft.decisions))

    def finish(
        self, draft: Draft, crew_seconds: float, weights: Ints | None = None, seconds: float = 0
    ) -> Finished:
        """`seconds` are for sequencing. Raises a Refusal if the day would not take the plan."""
        for each in self._versions(draft, weights, seconds):
            try:
                plan = Finished(each, decide(self.day, each.decisions).after)
                break
            except Refusal:
                if each is draft:
                    raise
        self._shunt(plan)
        self._crew(plan, crew_seconds, NEVER)
        return self._scored(plan)

    def finish_part(self, draft: Draft, crew_seconds: float, until: int) -> Finished:
        """A plan's first orders. What lies beyond them is left to the next plan."""
        plan = Finished(draft, decide(self.day, draft.decisions).after)
        self._crew(plan, crew_seconds, until)
        return self._scored(plan)

    def _versions(self, draft: Draft, weights: Ints | None, seconds: float) -> Iterator[Draft]:
        """The best first, and the draft itself last."""
        homeward = self._homeward(draft)
        if weights is not None and (polished := self._polished(homeward, weights, seconds)):
            yield polished
        yield from (homeward, draft)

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

    def _polished(self, draft: Draft, weights: Ints, seconds: float) -> Draft | None:
        posed = Posed(draft.day, weights)
        schedule = solve(posed.problem, seconds, posed.start).schedule
        if schedule.stranded:
            return None
        sequence = merged(draft.sequence, as_order(draft.day, read_back(posed, schedule)))
        day = draft.ground.bare.with_order(*draft.orders, sequence)
        other = draft._replace(sequence=sequence, day=day)
        return other if self.score(other) < self.score(draft) else None

    def _shunt(self, plan: Finished) -> None:
        most = self.judge.score(plan.day, 0) + _TOLERATED
        for index, station in enumerate(self.day.working.layout.stations):
            if not station.stabling:
                continue
            verdict = self.partners.station(plan.day, index)
            plan.remaining += verdict.remaining
            for words, decision in verdict.steps:
                try:
                    after = decide(plan.day, [decision]).after
                    if self.judge.score(after, 0) > most:
                        raise Refusal("It would delay trains.", "列車が遅延します。")
                except Refusal as refusal:
                    plan.remaining.append(_unshunted(station.id, words, refusal.reason, plan.day))
                else:
                    plan.day = after
                    plan.later.append(("station", words, decision))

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
        plan.remedies, plan.duties = list(verdict.remedies), verdict.changed

    def _scored(self, plan: Finished) -> Finished:
        urgent = (
            each for each in list_warnings(plan.day) if each.kind in ("deadlock", "no_formation")
        )
        plan.remaining += (*urgent, *self.partners.formations(plan.day))
        plan.remaining.sort(key=lambda each: (each.severity != "urgent", each.time))
        plan.score = self.judge.score(plan.day, len(plan.draft.decisions)) + _cost(plan.remaining)
        plan.score += _NO_CREW * bool(plan.remedies)
        return plan


def _holds(orders: Sequence[Order]) -> list[DepartNoEarlier]:
    return [each for each in orders if isinstance(each, DepartNoEarlier)]


def _cost(warnings: Sequence[DayWarning]) -> float:
    return sum(_URGENT if each.severity == "urgent" else _CAUTION for each in warnings)


def _unshunted(station: str, words: Text, why: Text, day: Forecast) -> DayWarning:
    words = say("Left to the station: {what}", "駅で要調整：{what}", what=words)
    return DayWarning(f"shunting-{station}", "shunting", "caution", words, why, day.now, NONE)
