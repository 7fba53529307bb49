"""Reading a railway's patterns, and the newest search of a day."""

from rescheduling.recovery import wire
from rescheduling.recovery.models import PatternBook
from rescheduling.recovery.patterns import default_patterns, read_patterns
from rescheduling.traffic import store as days
from rescheduling.traffic.models import Day, Job

SEARCH, PART = "recovery", "recovery-part"


def pattern_text(day: Day) -> str:
    texts = PatternBook.objects.filter(railway=day.railway_id).values_list("text", flat=True)
    return texts.first() or ""


def patterns_of(day: Day, text: str) -> wire.Patterns:
    working = days.forecast_of(day).working
    faults = [wire.PatternFault(*each) for each in read_patterns(text, working)[1]]
    return wire.Patterns(text, faults, list(default_patterns(working)))


def newest_search(day: Day) -> Job | None:
    return day.jobs.filter(kind=SEARCH).order_by("pk").last()


def has_search_after(day: Day, job: int) -> bool:
    return day.jobs.filter(kind=SEARCH, pk__gt=job).exists()
