"""A worker that gives way to all others, for the queue `solver`."""

import os

from celery.signals import task_postrun, worker_init

from controlroom.tidying import tidy
from controlroom.warmth import warm_up_solvers
from controlroom.worker import app

__all__ = ["app"]

os.nice(5)  # a third of an ordinary share; on less, a busy machine starves a search


@worker_init.connect
def _before_the_first_job(**signal: object) -> None:
    warm_up_solvers()


@task_postrun.connect
def _after_each_job(**signal: object) -> None:
    """A search leaves many forecasts in rings of references, and full collections are rare."""
    tidy()
