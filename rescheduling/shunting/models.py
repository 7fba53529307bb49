"""The patterns that a station's staff have saved."""

from django.db import models

from rescheduling.railway.models import Railway


class StationPatterns(models.Model):
    railway = models.ForeignKey(Railway, models.CASCADE, related_name="station_patterns")
    station = models.TextField()
    content = models.TextField()  # Patterns, as JSON

    class Meta:
        verbose_name_plural = "station patterns"
        constraints = (
            models.UniqueConstraint(fields=("railway", "station"), name="one_list_a_station"),
        )

    def __str__(self) -> str:
        return f"the patterns of {self.station}"
