"""The Celery app with Django and every app's tasks: `celery -A controlroom.worker worker`."""

import os
import warnings
from typing import Any

# Celery looks for this when its app is made.
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")

from celery.exceptions import SecurityWarning
from celery.signals import task_postrun, task_received, worker_init

from controlroom.celery import app
from controlroom.monitoring.workers import monitor
from controlroom.running.watchdog import watch_tasks
from controlroom.tidying import keep_tidy
from controlroom.warmth import warm_up
from rescheduling.traffic import leases

__all__ = ["app"]

app.autodiscover_tasks()
app.conf.worker_consumer = "controlroom.running.reconnecting:Consumer"
# It concerns tasks that are acknowledged late. None is, but Celery warns unless it is set.
app.conf.worker_cancel_long_running_tasks_on_connection_loss = True
monitor(app)

# Its advice is an option that `controlroom serve` does not have.
warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)


@worker_init.connect
def _before_the_first_task(**signal: object) -> None:
    warm_up()
    watch_tasks()
    keep_tidy()


@task_received.connect
def _take_over_the_lease(request: Any, **signal: object) -> None:
    """From now, since a task that waits for a thread dies with this process too."""
    if request.delivery_info["routing_key"] == "solver":
        leases.hold(request.id)


@task_postrun.connect
def _let_the_lease_go(task_id: str, **signal: object) -> None:
    leases.let_go(task_id)
