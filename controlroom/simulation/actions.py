"""Moving a simulated day on, and making up the month before it."""

import datetime

from controlroom.simulation.field import movements
from controlroom.simulation.month import simulated_days
from rescheduling.passengers.store import demand_of
from rescheduling.punctuality import actions as punctuality
from rescheduling.railway.models import Railway
from rescheduling.traffic import actions, store
from rescheduling.traffic.models import Day

_MONTH = 30


def advance(day: Day) -> None:
    """Run the trains up to the railway's clock, and report them as a feed would."""
    with actions.locked(day) as day:
        since, until = day.reached, day.clock()
        if until > since and day.simulation == store.simulation_of(day.railway):
            # The same date gives the same day, so that trainees can compare their results.
            reports = movements(store.log_of(day), since, until, seed=day.date.toordinal())
            day.reached = until
            actions.record(day, None, reports, typed=False)


def simulate_past_month(railway: Railway) -> None:
    """Give a demo records to look at and to learn from, unless it has them."""
    for day in actions.roll_over(railway)[-1:]:
        dates = [day.date - datetime.timedelta(days=n) for n in range(_MONTH, 0, -1)]
        if railway.recorded_days.filter(source="simulated", date__in=dates).count() < _MONTH:
            days = list(simulated_days(store.baseline_of(day), dates, *demand_of(day)[:2]))
            punctuality.keep(railway, "simulated", days)
    punctuality.learn_anew(railway)
