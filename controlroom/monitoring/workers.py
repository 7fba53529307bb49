"""A Celery worker signs in while it is taking tasks, and counts them."""

import time
from contextlib import suppress
from typing import Any

import redis
from celery import Celery, Task, bootsteps, signals

from controlroom.monitoring import tally
from controlroom.monitoring.board import SIGN_IN_SECONDS, Part

_began: dict[str, float] = {}


class _SigningIn(bootsteps.StartStopStep):
    """On the loop that takes tasks: busy threads do not stop it, but a lost broker does."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _parts: tuple[Part, ...] = ()
    _timer: Any = None

    def start(self, parent: Any) -> None:
        queues = parent.app.amqp.queues.consume_from
        self._parts = tuple({"solver" if name == "solver" else "worker" for name in queues})
        self._sign_in()
        self._timer = parent.timer.call_repeatedly(SIGN_IN_SECONDS, self._sign_in)

    def stop(self, parent: Any) -> None:
        if self._timer:
            self._timer.cancel()
        with suppress(redis.RedisError):
            for part in self._parts:
                tally.board().sign_out(part)

    def _sign_in(self) -> None:
        for part in self._parts:
            tally.sign_in(part)


def monitor(app: Celery) -> None:
    app.steps["consumer"].add(_SigningIn)
    signals.task_prerun.connect(_begin)
    signals.task_postrun.connect(_end)
    signals.task_revoked.connect(_drop)


def _begin(task_id: str, **signal: Any) -> None:
    _began[task_id] = time.perf_counter()


def _end(task_id: str, task: "Task[Any, Any]", state: str, **signal: Any) -> None:
    tally.count("tasks", task.name, "done" if state == "SUCCESS" else "failed")
    if began := _began.pop(task_id, None):
        tally.took(time.perf_counter() - began, "task_seconds", task.name)


def _drop(sender: "Task[Any, Any]", **signal: Any) -> None:
    tally.count("tasks", sender.name, "dropped")
