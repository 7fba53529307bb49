"""A railway's demand, and its settings for passengers."""

from django.db import models

from rescheduling.railway.models import Railway


class PassengerData(models.Model):
    railway = models.OneToOneField(Railway, models.CASCADE, primary_key=True, related_name="+")
    changed = models.DateTimeField(auto_now=True)
    settings = models.TextField(default="{}")  # Settings, as JSON
    file = models.TextField(blank=True)  # where the journeys came from; blank if they are estimated
    journeys = models.TextField(blank=True)  # Journeys, as JSON
    notes = models.JSONField(default=list, blank=True)

    class Meta:
        verbose_name_plural = "passenger data"

    def __str__(self) -> str:
        return self.file or "estimated demand"
