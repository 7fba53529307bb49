"""Terminals, notices, and the trail of what became of each notice."""

import datetime
from functools import cached_property

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from notices.protocol import STATUS_SECONDS
from notices.wording import Wording
from rescheduling.railway.models import Railway
from rescheduling.traffic.models import Day

SILENCE = datetime.timedelta(seconds=2.5 * STATUS_SECONDS)


class Terminal(models.Model):
    """A device in a formation, or in a pocket. Only a hash of its token is kept."""

    class Kind(models.TextChoices):
        CAB = "cab"
        DISPLAY = "display"  # for passengers
        HANDHELD = "handheld"

    railway = models.ForeignKey(Railway, models.CASCADE, related_name="terminals")
    kind = models.CharField(max_length=16, choices=Kind)
    formation = models.CharField(max_length=100, blank=True)
    # A handheld has no formation. The control room, not the device, sets these and its `duty`.
    day = models.ForeignKey(Day, models.SET_NULL, null=True, blank=True, related_name="+")
    holder = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    end = models.CharField(max_length=1, blank=True)  # A or B, for a cab
    name = models.CharField(max_length=100, blank=True)
    digest = models.CharField(max_length=64, blank=True, db_index=True)  # blank if simulated
    enrolled = models.DateTimeField(auto_now_add=True)
    revoked = models.DateTimeField(null=True, blank=True)

    connection = models.CharField(max_length=200, blank=True)  # names its socket, while it has one
    heard = models.DateTimeField(null=True, blank=True)
    stamp = models.CharField(max_length=100, blank=True)  # of the board that it has confirmed

    # Its last report. `reported` is on the railway's clock.
    reported = models.DateTimeField(null=True, blank=True)
    says_formation = models.CharField(max_length=100, blank=True)
    train = models.CharField(max_length=100, blank=True)
    station = models.CharField(max_length=100, blank=True)
    duty = models.CharField(max_length=100, blank=True)
    person = models.CharField(max_length=100, blank=True)
    task = models.CharField(max_length=16, blank=True)
    signed_on = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("railway", "formation"),
                condition=models.Q(digest="", revoked=None, kind="cab"),
                name="one_simulated_cab_a_formation",
            ),
        )

    def __str__(self) -> str:
        return self.name or f"{self.formation} {self.end or self.kind}"

    @property
    def simulated(self) -> bool:
        return not self.digest

    @property
    def is_manned(self) -> bool:
        """Whether it is a real device, and has been heard from lately."""
        return bool(not self.simulated and self.heard and timezone.now() - self.heard < SILENCE)

    @property
    def linked(self) -> bool:
        """A web server that dies leaves `connection` set, so silence counts as well."""
        return bool(self.connection and self.heard and timezone.now() - self.heard < SILENCE)


class Postbag(models.Model):
    """How far a day's log has been turned into notices."""

    day = models.OneToOneField(Day, models.CASCADE, primary_key=True, related_name="+")
    revision = models.PositiveIntegerField(default=0)
    now = models.IntegerField(default=0)
    issued = models.PositiveIntegerField(default=0)  # the newest notice's number

    def __str__(self) -> str:
        return f"{self.issued} notices up to revision {self.revision}"


class Notice(models.Model):
    """One thing told to one train. Its words never change; a correction is another notice.

    A new *round* begins when it must be shown afresh, to another formation or another crew.
    """

    day = models.ForeignKey(Day, models.CASCADE, related_name="notices")
    number = models.PositiveIntegerField()
    entry = models.IntegerField()  # the revision that it follows from, or -1
    key = models.CharField(max_length=100)
    subject = models.CharField(max_length=40)
    kind = models.CharField(max_length=16)
    train = models.TextField()
    call = models.IntegerField()
    event = models.IntegerField()
    content = models.TextField()  # a Wording, as JSON
    corrects = models.PositiveIntegerField(null=True, blank=True)  # a notice's number
    withdraws = models.BooleanField(default=False)
    issued = models.IntegerField()  # service time, as are `since` and `ended_at`

    formations = models.JSONField(default=list)
    former = models.JSONField(default=list)  # formations that it has been moved away from
    duty = models.CharField(max_length=100, blank=True)  # the driver's, or the one that changed
    round = models.PositiveIntegerField(default=1)
    step = models.CharField(max_length=16, default="stored")
    since = models.IntegerField()
    read_by = models.JSONField(default=list)  # the tasks that have acknowledged this round
    answered_by = models.CharField(max_length=100, blank=True)  # a driver's duty
    answered_in = models.CharField(max_length=100, blank=True)  # a formation

    ended = models.CharField(max_length=16, blank=True)
    ended_at = models.IntegerField(null=True, blank=True)
    current = models.BooleanField(default=True)  # it is the last word on its key

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("day", "number"), name="one_notice_a_number"),
            models.UniqueConstraint(
                fields=("day", "key"), condition=models.Q(current=True), name="one_last_word_a_key"
            ),
        )
        indexes = (models.Index(fields=("day", "ended_at"), name="notices_on_screen"),)

    def __str__(self) -> str:
        return f"notice {self.number} to {self.train}"

    @cached_property
    def wording(self) -> Wording:
        return msgspec.json.decode(self.content, type=Wording)


class Receipt(models.Model):
    """One step in a notice's way, with its time and person. It is never changed."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="receipts")
    round = models.PositiveIntegerField()
    step = models.CharField(max_length=16)  # a Step, or `moved` or `relieved`
    time = models.IntegerField()  # service time
    stored = models.DateTimeField(auto_now_add=True)
    terminal = models.ForeignKey(Terminal, models.SET_NULL, null=True, blank=True, related_name="+")
    person = models.TextField(blank=True)
    duty = models.CharField(max_length=100, blank=True)
    task = models.CharField(max_length=16, blank=True)  # for a relay, `radio` or `station`
    note = models.TextField(blank=True)
    answer = models.CharField(max_length=100, blank=True)  # the terminal's own id for it

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=("terminal", "answer"),
                condition=~models.Q(answer=""),
                name="one_receipt_an_answer",
            ),
        )

    def __str__(self) -> str:
        return f"{self.notice}: {self.step}"


class LinkTally(models.Model):
    """How many of the terminals' reports got through, at one place, hour and range of speed."""

    day = models.ForeignKey(Day, models.CASCADE, related_name="link_tallies")
    station = models.CharField(max_length=100, blank=True)
    hour = models.SmallIntegerField()
    band = models.SmallIntegerField()  # an index in `links.BANDS`
    heard = models.PositiveIntegerField(default=0)
    missed = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name_plural = "link tallies"
        constraints = (
            models.UniqueConstraint(fields=("day", "station", "hour", "band"), name="one_tally"),
        )

    def __str__(self) -> str:
        return f"{self.missed} of {self.heard + self.missed} missed"
