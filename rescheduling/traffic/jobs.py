"""Long work on the solver queue. A job is a row, so that its fate can always be seen."""

import datetime
import logging
from collections.abc import Callable

import msgspec
import redis
from celery import current_app
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from rescheduling.railway.text import Text
from rescheduling.traffic import wire
from rescheduling.traffic.followers import SOLVERS
from rescheduling.traffic.models import Day, Job
from rescheduling.traffic.refusal import Refusal

_GRACE = 60  # seconds, for the queue and, after an upgrade, for compiling
_UNFINISHED = ("queued", "running")
_OVERRAN = Text(
    "It did not finish in time. Try again.", "時間内に終わりませんでした。やり直してください。"
)
_CRASHED = Text(
    "The solver failed. Its log says why.", "計算に失敗しました。ログを確認してください。"
)

logger = logging.getLogger(__name__)


def start(day: Day, author: User | None, kind: str, request: object, seconds: float) -> wire.JobRow:
    """`seconds` is how long the solver means to take."""
    deadline = timezone.now() + datetime.timedelta(seconds=seconds + _GRACE)
    text = msgspec.json.encode(request).decode()
    job = day.jobs.create(kind=kind, author=author, request=text, deadline=deadline)

    def queue() -> None:
        try:
            current_app.send_task("traffic.solve", (job.pk,), queue="solver", retry=False)
        except (redis.RedisError, OperationalError) as error:
            logger.warning("%s was not queued, and will overrun: %s", job, error)

    transaction.on_commit(queue)
    return row(job)


def run(pk: int) -> None:
    mine = Job.objects.filter(pk=pk, state__in=_UNFINISHED)
    if not mine.filter(state="queued", deadline__gt=timezone.now()).update(state="running"):
        return
    job = Job.objects.select_related("day__railway").get(pk=pk)
    try:
        result = SOLVERS[job.kind](job.day, msgspec.json.decode(job.request), _reporter(pk))
        mine.update(state="done", result=msgspec.json.encode(result).decode())
    except Refusal as refusal:
        mine.update(state="failed", reason_en=refusal.reason.en, reason_ja=refusal.reason.ja)
    except Exception:
        logger.exception("%s failed", job)
        mine.update(state="failed", reason_en=_CRASHED.en, reason_ja=_CRASHED.ja)


def _reporter(pk: int) -> Callable[[object], bool]:
    def progress(best: object) -> bool:
        running = Job.objects.filter(pk=pk, state="running")
        if best is None:
            return running.exists()
        return bool(running.update(result=msgspec.json.encode(best).decode()))

    return progress


def stop(job: Job) -> None:
    """It keeps the best result that it had."""
    Job.objects.filter(pk=job.pk, state__in=_UNFINISHED).update(state="stopped")


def row(job: Job) -> wire.JobRow:
    state, reason = job.state, Text(job.reason_en, job.reason_ja) if job.reason_en else None
    if state in _UNFINISHED and timezone.now() > job.deadline:
        state, reason = "failed", _OVERRAN
    return wire.JobRow(job.pk, job.kind, state, reason, msgspec.Raw(job.result or "null"))
