"""A Celery app under the watchdog, with one task that takes as long as it is told to."""

import time
from pathlib import Path

from controlroom.celery import app
from controlroom.running.watchdog import watch_tasks

watch_tasks()


@app.task(name="sleep")
def sleep(seconds, then_touch):
    time.sleep(seconds)
    Path(then_touch).touch()
