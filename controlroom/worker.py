"""The Celery app with Django and every app's tasks: `celery -A controlroom.worker worker`."""

import os
import warnings

# Celery looks for this when its app is made.
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "controlroom.settings")

from celery.exceptions import SecurityWarning
from celery.signals import worker_init

from controlroom.celery import app
from controlroom.warmth import warm_up

__all__ = ["app"]

app.autodiscover_tasks()

# Its advice is an option that `controlroom serve` does not have.
warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)


@worker_init.connect
def _before_the_first_task(**signal: object) -> None:
    warm_up()
