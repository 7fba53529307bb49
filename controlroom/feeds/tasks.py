"""The worker's part: starting the polls that are due."""

from celery import shared_task

from controlroom.feeds import polling


@shared_task(name="feeds.poll")
def poll() -> None:
    polling.start_due()
