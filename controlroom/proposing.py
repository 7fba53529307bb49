"""A recovery plan for a bare timetable, as the command line tells it."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from controlroom.disruption import disrupted
from controlroom.partners import Desks
from controlroom.warmth import warm_up, warm_up_solvers
from controlroom.workbook.own import Files, Own
from crew.day_file import duties
from rescheduling.passengers.appraisal import Appraisal, weights_by_load
from rescheduling.passengers.demand import estimate, rates_of
from rescheduling.passengers.settings import Settings
from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import clock
from rescheduling.railway.tables import detect_encoding
from rescheduling.recovery import showing
from rescheduling.recovery.finishing import Finished
from rescheduling.recovery.judging import Aim, Judge
from rescheduling.recovery.patterns import Pattern, read_patterns
from rescheduling.recovery.search import Search, Wishes
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.forecast import Forecast


class Proposed:
    def __init__(
        self,
        railway: Plan | Own,
        delays: Sequence[str],
        blocks: Sequence[str],
        seconds: float,
        aim: Aim = "loss",
        patterns: Path | None = None,
    ) -> None:
        """Times count from when the timetable and the compiled kernels are loaded."""
        own = self._own = railway if isinstance(railway, Own) else Own(railway, Files({}))
        day = disrupted(own.typed, delays, blocks)
        wishes = Wishes(
            _read(patterns, day) if patterns else read_patterns(own.patterns, day.working)[0]
        )
        warm_up()
        warm_up_solvers()
        began, settings = time.monotonic(), Settings()
        baseline, self.desks = day.working.baseline, Desks.own(day, own)
        rates = rates_of(baseline, own.journeys) if own.journeys else estimate(baseline, settings)
        self.judge, self.first_plan_s = Judge(Appraisal(day, rates, settings), aim), 0.0

        def note(plans: list[Finished]) -> bool:
            if plans and not self.first_plan_s:
                self.first_plan_s = round(time.monotonic() - began, 2)
            return True

        search = Search(
            self.judge, self.desks, wishes, lambda d: weights_by_load(d, rates, settings)
        )
        self.plans = search.run(seconds - (time.monotonic() - began), note)
        if not self.plans:
            raise BadInput("no plan was found that the railway could run; try more --seconds")
        self.seconds, self.tried = round(time.monotonic() - began, 2), len(search.tried)

    def day_file(self) -> dict[str, Any]:
        day, best = self.plans[0].day, showing.shown(self.judge, self.plans[0])
        return day_file(day) | {
            "derived": self._own.plan.derived,
            "duties": duties(self.desks.crews_under(day)),
            "orders": [each for step in best.steps for each in step.decisions],
            "first_plan_s": self.first_plan_s,
            "seconds": self.seconds,
            "figures": best.figures,
            "remaining": [each.words.en for each in best.remaining],
        }

    def summary(self) -> Iterator[str]:
        plans = [showing.shown(self.judge, each) for each in self.plans]
        if not self._own.journeys:
            yield "Passenger minutes are for an estimated demand."
        for each in (showing.waiting(self.judge), *plans):
            figures = each.figures
            yield (
                f"{each.title}: {figures.passenger_minutes:,} passenger minutes lost, "
                f"{figures.complaints:,} complaints, {figures.orders} orders, "
                f"back to normal at {clock(figures.back_to_normal)}"
            )
        yield f"\nThe best of {self.tried} tried in {self.seconds} s:"
        for step in sorted(plans[0].steps, key=lambda step: (not step.gist, step.time)):
            yield f"  {clock(step.time) if step.gist else '':>5}  {step.words}"
        if plans[0].remaining:
            yield "\nWhat remains:"
            yield from (f"  {each.words}" for each in plans[0].remaining)


def _read(path: Path, day: Forecast) -> list[Pattern]:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    patterns, faults = read_patterns(data.decode(detect_encoding(data), "replace"), day.working)
    if faults:
        raise BadInput("\n".join(f"{path}, line {each.line}: {each.why}" for each in faults))
    return patterns
