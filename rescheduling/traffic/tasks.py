"""The worker's part: a forecast after each change, and on every tick."""

from collections import defaultdict
from contextlib import suppress
from threading import Lock

from celery import shared_task
from django.conf import settings
from django.utils.module_loading import import_string

from rescheduling.railway.models import Railway
from rescheduling.traffic import actions, broadcast, jobs, store
from rescheduling.traffic.models import Day

_WORTH_DOING = 2  # seconds; after that, the next tick does the same work

# By day. Threads that refresh one day at once only slow each other; in turn, bursts collapse.
_turns: defaultdict[int, Lock] = defaultdict(Lock)


@shared_task(name="traffic.tick")
def tick() -> None:
    for railway in Railway.objects.values_list("pk", flat=True):
        tick_railway.apply_async((railway,), expires=_WORTH_DOING)


@shared_task(name="traffic.tick_railway")
def tick_railway(pk: int) -> None:
    with broadcast.alone(f"tick:{pk}") as mine:
        if mine and (railway := Railway.objects.filter(pk=pk).first()):
            # A simulation that is reset meanwhile takes its days with it.
            with suppress(Day.DoesNotExist):
                keep_up(railway)


def keep_up(railway: Railway) -> None:
    """Bring a railway's days up to its clock, and tell its screens."""
    for day in actions.roll_over(railway):
        if day.simulation:
            import_string(settings.SIMULATOR)(day)
        with _turns[day.pk]:
            day.refresh_from_db(fields=["revision", "reached"])
            actions.refresh(day)
    railway.refresh_from_db()
    broadcast.publish(railway.pk, store.heartbeat(railway))


@shared_task(name="traffic.refresh")
def refresh(pk: int) -> None:
    with _turns[pk], suppress(Day.DoesNotExist):
        # Released first, so that a change from now on asks for a forecast of its own.
        broadcast.release(f"refresh:{pk}")
        actions.refresh(Day.objects.select_related("railway").get(pk=pk))


@shared_task(name="traffic.solve")
def solve(pk: int) -> None:
    jobs.run(pk)
