"""The rules for old data, applied a little at a time."""

from itertools import islice

from celery import shared_task

from controlroom.keeping import rules

_DAYS_A_ROUND = 10  # so that a long backlog does not keep a thread from the dispatchers' searches


@shared_task(name="keeping.tidy")
def tidy() -> None:
    for _ in islice(rules.tidy(), _DAYS_A_ROUND):
        pass
