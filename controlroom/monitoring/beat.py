"""Beat's scheduler, which signs in for as long as it keeps time."""

import logging
import time
from typing import Any

import redis
from celery import beat

from controlroom.installation import Installation
from controlroom.monitoring.board import SIGN_IN_SECONDS, board_at

logger = logging.getLogger(__name__)


class Scheduler(beat.Scheduler):
    _installation = Installation.from_environment()
    _due = 0.0

    def tick(self, *args: Any, **options: Any) -> float:
        wait: float = super().tick(*args, **options)
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + SIGN_IN_SECONDS
            try:
                url, namespace = self._installation.redis_url, self._installation.namespace
                board_at(url, f"{namespace}:").sign_in("beat")
            except redis.RedisError as error:
                logger.warning("Beat could not sign in: %s", error)
        return min(wait, SIGN_IN_SECONDS)

    def _ensure_connected(self) -> Any:
        """Celery's own waits up to 30 s between tries. Each task that is sent connects anyway."""
        return self.connection
