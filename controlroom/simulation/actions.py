"""Moving a simulated day on."""

from controlroom.simulation.field import movements
from rescheduling.traffic import actions, store
from rescheduling.traffic.models import Day


def advance(day: Day) -> None:
    """Run the trains up to the railway's clock, and report them as a feed would."""
    with actions.locked(day) as day:
        since, until = day.reached, day.clock()
        if until > since and day.simulation == store.simulation_of(day.railway):
            # The same date gives the same day, so that trainees can compare their results.
            reports = movements(store.log_of(day), since, until, seed=day.date.toordinal())
            day.reached = until
            actions.record(day, None, reports, typed=False)
