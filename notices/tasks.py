"""The pulse comes from the worker, so that a cab's link shows as down when no notice could come."""

from celery import shared_task

from notices.actions import terminals
from notices.protocol import Pulse
from rescheduling.railway.models import Railway
from rescheduling.traffic import broadcast


@shared_task(name="notices.pulse")
def pulse() -> None:
    broadcast.send(
        (terminals.everyone(each.pk), broadcast.forwarded(Pulse(each.now(), each.speed)))
        for each in Railway.objects.all()
    )
