"""A railway's contingency plans, as its staff wrote them."""

from django.db import models

from rescheduling.railway.models import Railway


class PatternBook(models.Model):
    railway = models.OneToOneField(Railway, models.CASCADE, related_name="pattern_book")
    text = models.TextField()

    def __str__(self) -> str:
        return f"the patterns of {self.railway}"
