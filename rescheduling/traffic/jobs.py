"""Long work on the solver queue. A job is a row, so that its fate can always be seen."""

import datetime
import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress

import msgspec
import redis
from celery import current_app
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from rescheduling.railway.text import Text
from rescheduling.traffic import leases, wire
from rescheduling.traffic.followers import SOLVERS
from rescheduling.traffic.models import Day, Job
from rescheduling.traffic.refusal import Refusal

_GRACE = 60  # seconds, for the queue and, after an upgrade, for compiling
_LONGEST_PAUSE, _GLANCE = 20, 0.25  # seconds; the pause must fit well within the grace
_UNFINISHED = ("queued", "running")
_OVERRAN = Text(
    "It did not finish in time. Try again.", "時間内に終わりませんでした。やり直してください。"
)
_CRASHED = Text(
    "The solver failed. Its log says why.", "計算に失敗しました。ログを確認してください。"
)
_UNTAKEN = Text(
    "No solver took it up in time. Try again, and tell an administrator if this goes on.",
    "計算が時間内に始まりませんでした。やり直し、続く場合は管理者に連絡してください。",
)
_LOST = Text(
    "It was cut off, because the solver or its queue stopped. Try again.",
    "計算プロセスまたは待ち行列が停止したため、中断されました。やり直してください。",
)

logger = logging.getLogger(__name__)


def start(day: Day, author: User | None, kind: str, request: object, seconds: float) -> wire.JobRow:
    """`seconds` is how long the solver means to take."""
    limit = math.ceil(seconds) + _GRACE
    deadline = timezone.now() + datetime.timedelta(seconds=limit)
    text = msgspec.json.encode(request).decode()

    def queue() -> None:
        try:
            current_app.send_task(
                "traffic.solve",
                (job.pk,),
                task_id=_lease(job),
                time_limit=limit,
                queue="solver",
                retry=False,
            )
        except (redis.RedisError, OperationalError) as error:
            logger.warning("%s was not queued: %s", job, error)
            _fail(_unfinished(job), _LOST)
            job.refresh_from_db()

    # No one sees the job before it has its lease.
    with transaction.atomic():
        job = day.jobs.create(kind=kind, author=author, request=text, deadline=deadline)
        with suppress(redis.RedisError):
            leases.reserve(_lease(job), limit)
        transaction.on_commit(queue)
    return row(job)


def run(pk: int) -> None:
    if not _in_time(pk, "queued").update(state="running"):
        return
    job = Job.objects.select_related("day__railway").get(pk=pk)
    try:
        result = SOLVERS[job.kind](job.day, msgspec.json.decode(job.request), _reporter(pk))
        _in_time(pk, "running").update(state="done", result=msgspec.json.encode(result).decode())
    except Refusal as refusal:
        _fail(_in_time(pk, "running"), refusal.reason)
    except Exception:
        logger.exception("%s failed", job)
        _fail(_in_time(pk, "running"), _CRASHED)


def _reporter(pk: int) -> Callable[[object], bool]:
    def progress(best: object) -> bool:
        running = _in_time(pk, "running")
        if best is None:
            return running.exists()
        return bool(running.update(result=msgspec.json.encode(best).decode()))

    return progress


def giving_way(day: Day, progress: Callable[[object], bool]) -> Callable[[], bool]:
    """For a job that no one asked for to call between steps. It says whether to go on.

    The solver's threads share one interpreter, so it first waits for the day's jobs that someone
    did ask for. Other days' are left out, or waiting jobs could fill the threads.
    """
    until = time.monotonic() + _LONGEST_PAUSE
    awaited = day.jobs.filter(state="running", author__isnull=False)

    def go_on() -> bool:
        while time.monotonic() < until and awaited.filter(deadline__gt=timezone.now()).exists():
            time.sleep(_GLANCE)
        return progress(None)

    return go_on


def stop(job: Job) -> None:
    """It keeps the best result that it had. One that has failed stays so."""
    _unfinished(job).filter(deadline__gt=timezone.now()).update(state="stopped")


def settled(job: Job) -> Job:
    """A job that has overrun, or that no one has in hand, fails here, and for good."""
    if job.state not in _UNFINISHED:
        return job
    if timezone.now() >= job.deadline:
        _fail(Job.objects.filter(pk=job.pk, state="queued"), _UNTAKEN)
        _fail(_unfinished(job), _OVERRAN)
    elif leases.is_lost(_lease(job)):
        _fail(_unfinished(job), _LOST)
    else:
        return job
    return Job.objects.filter(pk=job.pk).first() or job


def row(job: Job) -> wire.JobRow:
    job = settled(job)
    reason = Text(job.reason_en, job.reason_ja) if job.reason_en else None
    return wire.JobRow(job.pk, job.kind, job.state, reason, msgspec.Raw(job.result or "null"))


def _lease(job: Job) -> str:
    return f"job-{job.pk}"


def _unfinished(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, state__in=_UNFINISHED)


def _in_time(pk: int, state: str) -> QuerySet[Job]:
    return Job.objects.filter(pk=pk, state=state, deadline__gt=timezone.now())


def _fail(jobs: QuerySet[Job], reason: Text) -> None:
    jobs.update(state="failed", reason_en=reason.en, reason_ja=reason.ja)
