"""`/healthz`: whether the database, the broker and a worker answer."""

import redis
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from kombu.exceptions import KombuError

from controlroom.celery import app
from rescheduling.railway.models import Railway

_PATIENCE = 1.0


@login_not_required
@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    broker = _broker_answers()
    parts = {
        "database": _database_answers(),
        "broker": broker,
        "worker": broker and _worker_answers(),
    }
    down = [part for part, answers in parts.items() if not answers]
    response = JsonResponse({"ok": not down, "down": down}, status=503 if down else 200)
    # Otherwise Django logs an error for each poll while the system starts.
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


def _database_answers() -> bool:
    try:
        Railway.objects.exists()
    except DatabaseError:
        return False
    return True


def _broker_answers() -> bool:
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL, socket_timeout=_PATIENCE, socket_connect_timeout=_PATIENCE
        ) as client:
            return bool(client.ping())
    except redis.RedisError:
        return False


def _worker_answers() -> bool:
    try:
        return bool(
            app.control.ping(timeout=_PATIENCE, limit=1, pattern="celery@*", matcher="glob")
        )
    except (KombuError, redis.RedisError, OSError):
        return False
