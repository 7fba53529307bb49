"""Work that joins several apps."""

from celery import shared_task

from controlroom.simulation.actions import simulate_past_month
from rescheduling.railway.models import Railway


@shared_task(name="controlroom.simulate_month")
def simulate_month(pk: int) -> None:
    simulate_past_month(Railway.objects.get(pk=pk))
