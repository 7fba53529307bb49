"""New sequences after seeded delays, against the plan's and first come, first served."""

import random
import statistics
import time

from controlroom.bench.subject import Figures, Subject
from controlroom.disruption import RESEQUENCE_SECONDS
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import HOUR, MINUTE
from rescheduling.sequencing.costs import weighted_delay, weights_by_class
from rescheduling.sequencing.resequence import first_come, resequence
from rescheduling.sequencing.solve import warm_up
from rescheduling.traffic.arrays import where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import LateTrain
from rescheduling.traffic.log import DayLog, Entry

_SEEDS = range(16)


def delayed(log: DayLog, seed: int) -> Forecast:
    """One to three departures in some quarter of an hour are 5 to 20 minutes late."""
    chance, calls = random.Random(seed), log.baseline.calls
    stops = where(
        calls.onward & calls.stops & (calls.departure > 6 * HOUR) & (calls.departure < 21 * HOUR)
    )
    if not len(stops):
        raise BadInput("No train runs between 06:00 and 21:00. Choose another --date")
    now = calls.departure.item(chance.choice(stops))
    soon = [call for call in stops.tolist() if 0 <= calls.departure[call] - now < 15 * MINUTE]
    late = [
        LateTrain(
            call=call, since=now, until=calls.departure.item(call) + MINUTE * chance.randint(5, 20)
        )
        for call in chance.sample(soon, min(len(soon), chance.randint(1, 3)))
    ]
    return Forecast(log.after(Entry(n, now, each) for n, each in enumerate(late, 1)), now)


def measure(subject: Subject) -> Figures:
    warm_up()
    log, seconds, delays = DayLog(Baseline(subject.plan())), [], []
    for seed in _SEEDS:
        day = delayed(log, seed)
        assert day.times.any()  # the forecast is there before the question is asked
        weights, began = weights_by_class(day), time.perf_counter()
        after = resequence(day, RESEQUENCE_SECONDS)[1]
        seconds.append(time.perf_counter() - began)
        delays.append([weighted_delay(each, weights) for each in (after, day, first_come(day))])
    ours, planned, first = map(sum, zip(*delays, strict=True))
    return {
        "cases": len(delays),
        "answer_s": round(statistics.median(seconds), 3),
        "answer_worst_s": round(max(seconds), 3),
        "delay_vs_planned_sequence": round(ours / planned, 3),
        "delay_vs_first_come": round(ours / first, 3),
        "cases_worse_than_planned_sequence": sum(each[0] > each[1] for each in delays),
        "cases_worse_than_first_come": sum(each[0] > each[2] for each in delays),
    }
