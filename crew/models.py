"""People, who has which duty, what their handhelds report, and the warning cycle."""

from django.conf import settings
from django.db import models

from notices.models import Terminal
from rescheduling.railway.models import Railway
from rescheduling.traffic.models import Day


class MorningRoster(models.Model):
    """A day's duties as it began. It never changes; the day's log has the rest."""

    day = models.OneToOneField(Day, models.CASCADE, primary_key=True, related_name="+")
    content = models.TextField()  # a Roster, as JSON

    def __str__(self) -> str:
        return f"the duties of day {self.day_id}"


class CrewMember(models.Model):
    """A driver or a conductor."""

    railway = models.ForeignKey(Railway, models.CASCADE, related_name="crew_members")
    name = models.CharField(max_length=100)
    telephone = models.CharField(max_length=40, blank=True)
    employee = models.TextField(blank=True)  # their id in the railway's own files
    task = models.CharField(max_length=16)
    base = models.TextField(blank=True)  # a station's id; blank for any
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    simulated = models.BooleanField(default=False)
    left = models.BooleanField(default=False)  # kept for the days that they worked

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("railway", "user"), name="one_member_an_account"),
        )

    def __str__(self) -> str:
        return self.name


class Assignment(models.Model):
    """One person's duty on one day, and the newest word from their handheld."""

    day = models.ForeignKey(Day, models.CASCADE, related_name="assignments")
    duty = models.CharField(max_length=100)
    member = models.ForeignKey(CrewMember, models.CASCADE, related_name="assignments")
    signed_on = models.IntegerField(null=True, blank=True)  # service time, as is `reported`
    report = models.CharField(max_length=16, blank=True)
    station = models.TextField(blank=True)
    reported = models.IntegerField(null=True, blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("day", "duty"), name="one_person_a_duty"),
            models.UniqueConstraint(fields=("day", "member"), name="one_duty_a_person"),
        )

    def __str__(self) -> str:
        return f"{self.member} on {self.duty}"


class Handheld(models.Model):
    """The terminal that one person carries. It is pointed at whichever duty they have."""

    terminal = models.OneToOneField(Terminal, models.CASCADE, primary_key=True, related_name="+")
    member = models.ForeignKey(CrewMember, models.CASCADE, related_name="handhelds")

    def __str__(self) -> str:
        return f"the handheld of {self.member}"


class WarningCycle(models.Model):
    """The last run of a day's checks. Whoever sets `claimed_until` runs the next."""

    day = models.OneToOneField(Day, models.CASCADE, primary_key=True, related_name="+")
    claimed_until = models.DateTimeField(null=True, blank=True)
    number = models.PositiveIntegerField(default=0)
    logged = models.IntegerField(default=-1)  # the newest decision that it saw; -1 asks for another
    now = models.IntegerField(default=0)

    def __str__(self) -> str:
        return f"cycle {self.number}"


class SeenWarning(models.Model):
    day = models.ForeignKey(Day, models.CASCADE, related_name="seen_crew_warnings")
    warning = models.CharField(max_length=200)
    by = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("day", "warning"), name="seen_once"),)

    def __str__(self) -> str:
        return f"{self.warning}, seen by {self.by}"
