"""The fleet as each day began. What happened to it since is in that day's log."""

from django.db import models

from rescheduling.traffic.models import Day


class MorningFleet(models.Model):
    """It is made when its day opens, from the day before, and never changes."""

    day = models.OneToOneField(Day, models.CASCADE, primary_key=True, related_name="+")
    content = models.TextField()  # a Fleet, as JSON

    def __str__(self) -> str:
        return f"the fleet of {self.day}"
