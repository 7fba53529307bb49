"""A railway's records, and what has been learned from them."""

from django.db import models

from rescheduling.railway.models import Railway


class RecordedDay(models.Model):
    railway = models.ForeignKey(Railway, models.CASCADE, related_name="recorded_days")
    source = models.CharField(max_length=16)  # own, imported or simulated
    date = models.DateField()
    stored = models.DateTimeField(auto_now=True)
    content = models.BinaryField()  # a packed Recorded; empty if no train reported that day
    file = models.TextField(blank=True)
    notes = models.JSONField(default=list, blank=True)  # what was left out of that file

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("railway", "source", "date"), name="one_record_a_day"),
        )

    def __str__(self) -> str:
        return f"{self.source} records of {self.date}"


class Lesson(models.Model):
    """One attempt to learn. Its id is the model's version."""

    railway = models.ForeignKey(Railway, models.CASCADE, related_name="lessons")
    basis = models.CharField(max_length=64)  # a hash of which records there were
    state = models.CharField(max_length=16, default="running")  # then done or failed
    started = models.DateTimeField(auto_now_add=True)
    days = models.PositiveIntegerField(default=0)
    simulated = models.BooleanField(default=False)
    content = models.BinaryField(blank=True)  # a packed Model
    accuracy = models.JSONField(null=True, blank=True)
    reason = models.TextField(blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("railway", "basis"), name="one_lesson_a_basis"),
        )

    def __str__(self) -> str:
        return f"version {self.pk}, {self.state}"
