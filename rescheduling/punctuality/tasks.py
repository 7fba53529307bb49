"""Learning. A day finishes in its own railway's night, so each is looked at every few minutes."""

from celery import shared_task

from rescheduling.punctuality import actions
from rescheduling.railway.models import Railway


@shared_task(name="punctuality.keep_up")
def keep_up() -> None:
    for railway in Railway.objects.all():
        actions.learn_soon(railway)


@shared_task(name="punctuality.learn")
def learn(pk: int) -> None:
    if railway := Railway.objects.filter(pk=pk).first():
        actions.record_finished_days(railway)
        actions.learn_anew(railway)
