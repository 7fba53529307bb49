from celery import shared_task


@shared_task(name="feeds.poll")
def poll() -> None:
    pass
