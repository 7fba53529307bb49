"""The worker's part: a forecast after each change, and on every tick."""

import time
from contextlib import suppress
from threading import Lock

from celery import Task, shared_task
from django.conf import settings
from django.utils.module_loading import import_string

from rescheduling.railway.models import Railway
from rescheduling.traffic import actions, broadcast, jobs, store, turns
from rescheduling.traffic.held import held
from rescheduling.traffic.memo import cell
from rescheduling.traffic.models import Day

_TICK = 2  # seconds

# A forecast that had to wait for the processor is followed by a rest of so many times that wait.
_REST, _LONGEST_REST = 20, 4.5

_routine, _ROUTINE_WAIT = Lock(), 0.3  # after so many seconds, it is left to the next tick


@shared_task(name="traffic.tick")
def tick() -> None:
    in_turn(tick_railway, _TICK)


def in_turn(task: "Task[[int], None]", seconds: float) -> None:
    """Run a task once for each railway, spread over a period so that no order meets them all."""
    railways = Railway.objects.values_list("pk", flat=True)
    for index, railway in enumerate(railways):
        wait = seconds * index / len(railways)
        # One that waits for a whole period is dropped, since the next does the same work.
        task.apply_async((railway,), countdown=wait, expires=wait + seconds)


@shared_task(name="traffic.tick_railway")
def tick_railway(pk: int) -> None:
    with broadcast.alone(f"tick:{pk}") as mine:
        if mine and (railway := Railway.objects.filter(pk=pk).first()):
            # A simulation that is reset meanwhile takes its days with it.
            with suppress(Day.DoesNotExist):
                keep_up(railway, may_rest=not railway.simulated)


def keep_up(railway: Railway, *, may_rest: bool = False) -> None:
    """Bring a railway's days up to its clock, and tell its screens.

    A simulation should not rest: its time stands still between forecasts.
    """
    for day in actions.roll_over(railway):
        if day.simulation:
            import_string(settings.SIMULATOR)(day)
        if may_rest:
            _routine_refresh(day)
        else:
            _catch_up(day)
    railway.refresh_from_db()
    broadcast.publish(railway.pk, store.heartbeat(railway))


def _routine_refresh(day: Day) -> None:
    """These take turns, so that an order's forecast never shares a process with more than one."""
    if not broadcast.is_flagged(f"rest:{day.pk}") and _routine.acquire(timeout=_ROUTINE_WAIT):
        try:
            turns.give_way()
            _catch_up(day)
        finally:
            _routine.release()


def _catch_up(day: Day) -> None:
    with _one_at_a_time(day):
        day.refresh_from_db(fields=["revision", "reached"])
        _refresh(day)


@shared_task(name="traffic.refresh")
def refresh(pk: int) -> None:
    with suppress(Day.DoesNotExist):
        day = Day.objects.select_related("railway").get(pk=pk)
        with _one_at_a_time(day), turns.right_of_way():
            # Released first, so that a change from now on asks for a forecast of its own.
            broadcast.release(f"refresh:{pk}")
            day.refresh_from_db(fields=["revision", "reached", "finished"])
            _refresh(day)


def _one_at_a_time(day: Day) -> Lock:
    """Threads that refresh one day at once only slow each other; in turn, bursts collapse."""
    return cell(held(day), "turns").get(Lock)


def _refresh(day: Day) -> None:
    """On a busy machine, routine forecasts come less often, which leaves room for orders."""
    began, worked = time.monotonic(), time.thread_time()
    actions.refresh(day)
    waited = time.monotonic() - began - (time.thread_time() - worked)
    broadcast.flag(f"rest:{day.pk}", min(_REST * waited, _LONGEST_REST))


@shared_task(name="traffic.solve")
def solve(pk: int) -> None:
    jobs.run(pk)
