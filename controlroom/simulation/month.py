"""Whole simulated days, as records."""

import datetime
from collections.abc import Iterable, Iterator

from controlroom.simulation.field import run
from rescheduling.passengers.kernels import Rates
from rescheduling.passengers.settings import Settings
from rescheduling.punctuality import own_days
from rescheduling.punctuality.records import Recorded
from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import LATEST
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog, Entry
from rescheduling.traffic.observations import Reports


def simulated_days(
    baseline: Baseline, dates: Iterable[datetime.date], rates: Rates, settings: Settings
) -> Iterator[Recorded]:
    """Each runs the same plan, with no incident and no orders."""
    log = DayLog(baseline)
    visits, people = log.book.network.visits, own_days.alighting(Forecast(log, 0), rates, settings)
    events = where(visits.moves)
    for date in dates:
        times = run(log, 0, LATEST, date.toordinal())[0].time[events]
        reports = Reports(
            "feed", visits.call_event[events].tolist(), times.tolist(), [NONE] * len(events)
        )
        day = own_days.record(Forecast(log.after([Entry(1, LATEST, reports)]), LATEST), people)
        day.date = date
        yield day
