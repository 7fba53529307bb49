"""Timetable files on their way in."""

import datetime

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from rescheduling.railway.contents import Contents
from rescheduling.railway.models import Railway
from rescheduling.railway.text import Text

_OVERRAN = Text(
    "It did not finish in time. Try again, with fewer routes if the file is large.",
    "時間内に終わりませんでした。やり直してください。大きなファイルでは路線を減らしてください。",
)


class Upload(models.Model):
    """A file that someone has sent, what they chose from it, and the job that reads it."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        WAITING = "waiting"  # for its author to choose
        FAILED = "failed"
        DONE = "done"

    class Step(models.TextChoices):
        LOOK = "look"  # at the routes, diagrams and dates that the file offers
        IMPORT = "import"

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="uploads")
    # Null for a railway that is yet to be made.
    railway = models.ForeignKey(Railway, models.CASCADE, null=True, blank=True, related_name="+")
    sent = models.DateTimeField(auto_now_add=True)
    file_name = models.TextField()
    content = models.BinaryField()  # emptied once the timetable holds it
    offered = models.TextField(blank=True)  # Contents, as JSON

    slug = models.SlugField(blank=True, db_index=False)
    routes = models.JSONField(default=list, blank=True)  # none for all
    diagram = models.TextField(blank=True)
    date = models.DateField(null=True, blank=True)

    state = models.CharField(max_length=16, choices=State, default=State.WAITING)
    step = models.CharField(max_length=16, choices=Step, default=Step.LOOK)
    attempt = models.PositiveIntegerField(default=0)  # a job that was given up must store nothing
    deadline = models.DateTimeField(
        default=timezone.now
    )  # if it is not over by then, it has failed
    error_en = models.TextField(blank=True)  # one problem to a line
    error_ja = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"upload {self.pk} of {self.file_name}"

    @property
    def contents(self) -> Contents | None:
        return msgspec.json.decode(self.offered, type=Contents) if self.offered else None

    @property
    def working(self) -> bool:
        return self.state in UNFINISHED and timezone.now() <= self.deadline

    @property
    def error(self) -> Text | None:
        if self.state == self.State.FAILED:
            return Text(self.error_en, self.error_ja)
        return _OVERRAN if self.state in UNFINISHED and not self.working else None


UNFINISHED = (Upload.State.QUEUED, Upload.State.RUNNING)
PATIENCE = datetime.timedelta(minutes=5)  # for the queue, and again for the work
