"""The pulse comes from the worker, so that a cab's link shows as down when no notice could come."""

from celery import shared_task

from notices.actions import terminals
from notices.protocol import Pulse
from rescheduling.railway.models import Railway
from rescheduling.traffic import broadcast
from rescheduling.traffic.tasks import in_turn

_PULSE = 3  # seconds


@shared_task(name="notices.pulse")
def pulse() -> None:
    in_turn(pulse_railway, _PULSE)


@shared_task(name="notices.pulse_railway")
def pulse_railway(pk: int) -> None:
    broadcast.send(
        (terminals.everyone(pk), broadcast.forwarded(Pulse(railway.now(), railway.speed)))
        for railway in Railway.objects.filter(pk=pk)
    )
