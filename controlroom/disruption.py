"""A disruption as the command line gives it, and a forecast as the command line tells it."""

import csv
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.service_time import DAY, MINUTE, clock, parse_clock
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.causes import explain
from rescheduling.traffic.decision import LATEST
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage, Incident, LateTrain
from rescheduling.traffic.log import DayLog, Entry
from rescheduling.traffic.preview import LATE, totals, worst_delays
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wording import duration

RESEQUENCE_SECONDS = 0.45  # of search, so that the whole answer takes under a second
_WORST_SHOWN = 5


def disrupted(plan: Plan, delays: Sequence[str], blocks: Sequence[str]) -> Forecast:
    """The forecast at the moment when the first of them begins."""
    planned = Forecast(DayLog(Baseline(plan)), 0)
    incidents = [
        *(_read(planned, "--delay", text, "TRAIN,STATION,MINUTES", _delay) for text in delays),
        *(
            _read(planned, "--block", text, "STATION,STATION,HH:MM,HH:MM", _block)
            for text in blocks
        ),
    ]
    now = min((incident.start for incident in incidents), default=0)
    entries = (Entry(revision, now, each) for revision, each in enumerate(incidents, 1))
    return Forecast(planned.log.after(entries), now)


def _read(
    day: Forecast, flag: str, text: str, form: str, read: Callable[..., Incident]
) -> Incident:
    try:
        # Quotes let a name hold a comma.
        fields = [field.strip() for field in next(csv.reader([text], skipinitialspace=True), [])]
        if len(fields) != form.count(",") + 1:
            raise BadInput(f"write it as {form}")
        incident = read(day, *fields)
        if incident.until > LATEST:
            raise BadInput(f"it must end by {clock(LATEST)}")
    except (BadInput, Refusal, csv.Error) as error:
        raise BadInput(f"{flag} {text}: {error}") from None
    return incident


def _delay(day: Forecast, train: str, station: str, minutes: str) -> Incident:
    call = day.log.book.directory.call(train, station)
    day.require_movement(2 * call + 1)
    try:
        seconds = round(float(minutes) * MINUTE)
    except (ValueError, OverflowError):
        seconds = -1
    if seconds < 0:
        raise BadInput(f"{minutes!r} is not a delay; give the minutes, such as 5 or 2.5")
    due = day.working.planned.departure.item(call)
    return LateTrain(call=call, since=due, until=due + seconds)


def _block(day: Forecast, a: str, b: str, start: str, end: str) -> Incident:
    a, b = (day.working.layout.stations[each].id for each in day.log.book.directory.ends(a, b))
    since, until = parse_clock(start), parse_clock(end)
    overnight = until < since - DAY // 2
    return Blockage(a=a, b=b, since=since, until=until + DAY * overnight).completed(day)


def summary(day: Forecast) -> Iterator[str]:
    plan, working = day.working.baseline.plan, day.working
    yield (
        f"{plan.name}, {plan.date}: {len(plan.trains):,} trains, {len(plan.stations):,} stations, "
        f"{len(plan.formations):,} formations"
    )
    if plan.derived:
        yield f"Derived from the timetable: {', '.join(plan.derived)}"
    for incident in day.log.incidents.values():
        yield str(incident.describe(day))
    if not day.delay.any():
        yield "Every train runs as planned."
        return
    total, worst = totals(day), worst_delays(day)
    yield f"Trains 3 minutes late or more: {total.late_trains:,}"
    yield f"Each train's worst delay, added up: {total.delay_minutes:,} min"
    if total.late_trains:
        yield f"None is that late after {clock(day.times[day.delay >= LATE].max())}. The worst:"
    for train in np.argsort(-worst, kind="stable")[:_WORST_SHOWN].tolist():
        first, end = working.first_calls[train : train + 2]
        event = 2 * first + int(day.delay[2 * first : 2 * end].argmax())
        if causes := explain(day, event):
            late = duration(worst.item(train)).en
            yield f"  {working.number(first):<10} {late:>7}  {causes[0].words}"
