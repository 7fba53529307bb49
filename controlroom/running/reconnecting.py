"""A worker that has lost its broker tries again each second. Celery's own waits up to 30."""

import logging
from typing import Any

from celery.worker import consumer
from celery.worker.state import maybe_shutdown

_BETWEEN_TRIES = 1

logger = logging.getLogger(__name__)


class Consumer(consumer.Consumer):
    def ensure_connected(self, conn: Any) -> Any:
        conn = conn.ensure_connection(
            lambda error, wait: logger.warning("No task can be taken: %s", error),
            interval_start=_BETWEEN_TRIES,
            interval_step=0,
            interval_max=_BETWEEN_TRIES,
            callback=maybe_shutdown,
        )
        self.first_connection_attempt = False
        return conn
