"""Service days, their logs and their newest forecasts."""

from datetime import datetime

from django.conf import settings
from django.db import models

from rescheduling.railway.models import DayPlan, Railway, Timetable
from rescheduling.railway.service_time import day_start, to_seconds
from rescheduling.railway.text import Text


class Day(models.Model):
    """One service day of a railway. It keeps the plan that it began with."""

    railway = models.ForeignKey(Railway, models.CASCADE, related_name="days")
    date = models.DateField()
    simulation = models.PositiveIntegerField(default=0)  # which of the railway's; 0 for a real day
    plan = models.ForeignKey(DayPlan, models.RESTRICT, related_name="+")
    timezone = models.CharField(max_length=64)
    opened = models.DateTimeField(auto_now_add=True)
    revision = models.PositiveIntegerField(default=0)  # of the newest entry
    reached = models.IntegerField(default=0)  # the newest entry's time, or the simulator's
    formations = models.TextField(blank=True)  # as JSON, if other ones take the plan's workings
    finished = models.BooleanField(default=False)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("railway", "simulation", "date"), name="one_day_a_date"
            ),
        )

    def __str__(self) -> str:
        return f"{self.railway} on {self.date}"

    @property
    def start(self) -> datetime:
        return day_start(self.date, self.timezone)

    def clock(self) -> int:
        """The railway's clock, in this day's service time."""
        return to_seconds(self.railway.now(), self.date, self.timezone)

    def now(self) -> int:
        """A simulated day is only as far on as its trains are. No day's time runs backwards."""
        return self.reached if self.simulation or self.finished else max(self.reached, self.clock())


class Submission(models.Model):
    """A request that was accepted, kept so that a repeat of it stores nothing."""

    day = models.ForeignKey(Day, models.CASCADE, related_name="submissions")
    key = models.CharField(max_length=64)  # a hash of the sender and the sender's own key
    digest = models.CharField(max_length=64)  # of what was asked
    first = models.PositiveIntegerField()  # the revisions that it made
    last = models.PositiveIntegerField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("day", "key"), name="one_request_a_key"),)

    def __str__(self) -> str:
        return f"entries {self.first} to {self.last}"


class LogEntry(models.Model):
    """One order, incident or batch of reports. It is never changed or deleted."""

    day = models.ForeignKey(Day, models.CASCADE, related_name="entries")
    revision = models.PositiveIntegerField()
    time = models.IntegerField()  # service time
    stored = models.DateTimeField(auto_now_add=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    author_name = models.TextField(blank=True)  # as it was then
    routine = models.BooleanField()  # written by the feed or the system, not by a person
    kind = models.CharField(max_length=40)
    content = models.TextField()  # JSON
    words_en = models.TextField(blank=True)
    words_ja = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "log entries"
        constraints = (
            models.UniqueConstraint(fields=("day", "revision"), name="one_entry_a_revision"),
        )
        indexes = (models.Index(fields=("day", "routine", "revision"), name="entries_on_screen"),)

    def __str__(self) -> str:
        return f"{self.revision}: {self.words_en or self.kind}"

    @property
    def words(self) -> Text:
        return Text(self.words_en, self.words_ja)


class StoredForecast(models.Model):
    """A day's newest forecast. It can always be made again from the log."""

    day = models.OneToOneField(Day, models.CASCADE, primary_key=True, related_name="forecast")
    number = models.PositiveIntegerField()  # goes up whenever screens have something to change
    revision = models.PositiveIntegerField()
    now = models.IntegerField()
    content = models.BinaryField()  # a packed Picture

    def __str__(self) -> str:
        return f"forecast {self.number}"


class StoredBulletin(models.Model):
    """The newest word of one follower on a day. Like the forecast, it can be made again."""

    day = models.ForeignKey(Day, models.CASCADE, related_name="bulletins")
    source = models.CharField(max_length=40)
    number = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=0)
    now = models.IntegerField(default=0)
    digest = models.CharField(max_length=64)
    content = models.TextField()  # a wire.Bulletin, as JSON

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("day", "source"), name="one_bulletin_a_source"),
        )

    def __str__(self) -> str:
        return f"{self.source} {self.number}"


class Job(models.Model):
    """Work for the solver queue, and its best result so far."""

    day = models.ForeignKey(Day, models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=40)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    request = models.TextField()  # JSON, as is the result
    state = models.CharField(max_length=16, default="queued")
    deadline = models.DateTimeField()  # if it is not over by then, it has failed
    result = models.TextField(blank=True)
    reason_en = models.TextField(blank=True)  # why it failed
    reason_ja = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.kind} job {self.pk}"


class IdleDay(models.Model):
    """A date for which a timetable gives no plan, kept so that it is not read again every tick."""

    timetable = models.ForeignKey(Timetable, models.CASCADE, related_name="idle_days")
    date = models.DateField()
    reason = models.TextField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("timetable", "date"), name="one_idle_day_a_date"),
        )

    def __str__(self) -> str:
        return self.reason
