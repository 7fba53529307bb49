"""Keeping the dispatcher's questions up to date, by jobs on the solver queue."""

from collections.abc import Callable
from typing import Any

import msgspec

from rescheduling.railway.service_time import MINUTE
from rescheduling.sequencing.costs import weights_by_class
from rescheduling.sequencing.questions import WORTH_ASKING, Advice, advise
from rescheduling.traffic import jobs
from rescheduling.traffic import store as days
from rescheduling.traffic.arrays import Ints
from rescheduling.traffic.followers import News
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day

SOURCE = "sequencing"
SECONDS = 2
_EVERY = MINUTE  # on the railway's clock, while no one decides anything

WEIGHTS: list[Callable[[Day, Forecast], Ints]] = [lambda day, forecast: weights_by_class(forecast)]
"""The last of these gives each call's weight. A higher app may add a better one."""


def follow(day: Day, forecast: Forecast) -> News:
    """A question is shown until it lapses, or until a decision may have overtaken it."""
    own, logged, now = (
        day.jobs.filter(kind=SOURCE).order_by("-pk"),
        forecast.log.logged,
        forecast.now,
    )
    if (forecast.delay * forecast.pending).max(initial=0) < WORTH_ASKING:
        return News([], Advice(logged, [], None))
    newest = list(own[:2])
    asked = [msgspec.json.decode(job.request, type=tuple[int, int]) for job in newest]
    busy = bool(newest) and jobs.row(newest[0]).state in ("queued", "running")
    if not busy and not (newest and asked[0][0] >= logged and now < asked[0][1] + _EVERY):
        jobs.start(day, None, SOURCE, (logged, now), SECONDS)
        own.filter(pk__lt=newest[0].pk if newest else 0).delete()
    for job in (job for job in newest if job.state == "done"):
        advice = msgspec.json.decode(job.result, type=Advice)
        if advice.revision >= logged:
            return News(
                [],
                msgspec.structs.replace(
                    advice, questions=[q for q in advice.questions if q.decide_by >= now]
                ),
            )
    return News([], Advice(logged, [], None))


def find_questions(day: Day, request: Any, progress: Callable[[Any], bool]) -> Advice:
    forecast, go_on = days.forecast_of(day), jobs.giving_way(day, progress)
    return advise(forecast, WEIGHTS[-1](day, forecast), SECONDS, go_on)
