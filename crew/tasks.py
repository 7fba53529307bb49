"""Beat's part in the warning cycle."""

from celery import shared_task

from crew.actions import cycle, people
from rescheduling.railway.models import Railway
from rescheduling.traffic import store as days
from rescheduling.traffic.tasks import in_turn

_BETWEEN = 30  # seconds, as in beat's schedule


@shared_task(name="crew.cycle")
def ask_for_cycles() -> None:
    in_turn(ask_for_cycle, _BETWEEN)


@shared_task(name="crew.cycle_railway")
def ask_for_cycle(pk: int) -> None:
    for railway in Railway.objects.filter(pk=pk):
        for day in days.open_days(railway):
            cycle.ask(day)
        people.point_handhelds(railway)
