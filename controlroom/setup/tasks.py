"""The solver's part in set-up."""

from celery import shared_task

from controlroom.setup.actions import uploads


@shared_task(name="setup.read")
def read(pk: int) -> None:
    uploads.run(pk)
