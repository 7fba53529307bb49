"""Beat's part in the warning cycle."""

from celery import shared_task

from crew.actions import cycle, people
from rescheduling.railway.models import Railway
from rescheduling.traffic import store as days


@shared_task(name="crew.cycle")
def ask_for_cycles() -> None:
    for railway in Railway.objects.all():
        for day in days.open_days(railway):
            cycle.ask(day)
        people.point_handhelds(railway)
