"""A thread cannot be stopped from outside, so a worker with a task that hangs ends its process.

The supervisor starts another. A task's limit is Celery's `time_limit`, which its pool of threads
ignores.
"""

import faulthandler
import logging
import os
import sys
import threading
import time
import traceback
from typing import Any, NamedTuple

from celery import Task, signals

HUNG = 70  # the exit code

_USUAL_LIMIT = 30 * 60  # seconds, for a task that names none
_TO_FINISH = 60  # for the other tasks, once one has hung
_FROZEN = 120  # with the interpreter's lock held, so that not even this thread has run

logger = logging.getLogger(__name__)


class _Running(NamedTuple):
    name: str
    thread: int
    deadline: float


_running: dict[str, _Running] = {}


def watch_tasks() -> None:
    signals.task_prerun.connect(_begin)
    signals.task_postrun.connect(_end)
    threading.Thread(target=_watch, name="watchdog", daemon=True).start()


def _begin(task_id: str, task: "Task[Any, Any]", **signal: Any) -> None:
    limit = (task.request.timelimit or [None])[0] or _USUAL_LIMIT
    _running[task_id] = _Running(task.name, threading.get_ident(), time.monotonic() + limit)


def _end(task_id: str, **signal: Any) -> None:
    _running.pop(task_id, None)


def _watch() -> None:
    while True:
        faulthandler.dump_traceback_later(_FROZEN, exit=True, file=sys.__stderr__ or 2)
        time.sleep(1)
        now, tasks = time.monotonic(), list(_running.values())
        hung = [task for task in tasks if task.deadline < now]
        if hung and (hung == tasks or any(task.deadline + _TO_FINISH < now for task in hung)):
            frames = sys._current_frames()
            for task in hung:
                where = "".join(traceback.format_stack(frames.get(task.thread)))
                logger.critical("%s has hung, so this process ends:\n%s", task.name, where)
            os._exit(HUNG)
