"""Old days, each packed into one row."""

from django.db import models

from rescheduling.traffic.models import Day


class DayArchive(models.Model):
    """While `content` is empty, the day's rows are in their own tables."""

    day = models.OneToOneField(Day, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField(blank=True)  # in the format of a backup
    packed = models.DateTimeField(null=True, blank=True)
    wanted = models.DateTimeField(null=True, blank=True)  # when the day was last read, to the hour

    def __str__(self) -> str:
        return f"the archive of day {self.day_id}"
