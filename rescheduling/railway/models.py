"""Railways, their timetables and plans, and who works on them."""

import zlib
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar, Self, TypeVar
from zoneinfo import ZoneInfo

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone as django_timezone

from rescheduling.railway.errors import BadInput
from rescheduling.railway.plan import Plan
from rescheduling.railway.roles import RIGHTS, Right, Role
from rescheduling.railway.text import Text

if TYPE_CHECKING:
    from rescheduling.railway.sheets.book import Book

PLAN_FORMAT = 1
"""Raise this when a stored plan would no longer decode as `Plan`."""

RESERVED_SLUGS = frozenset({"account", "api", "healthz", "static", "ws"})
"""Top-level routes, which a railway's own pages would collide with."""

_Stored = TypeVar("_Stored", bound=models.Model)


class _WithoutContent(models.Manager[_Stored]):
    """Leaves a row's megabytes in the database until something reads them."""

    def get_queryset(self) -> models.QuerySet[_Stored]:
        return super().get_queryset().defer("content")


class Railway(models.Model):
    """One control area, with a clock of its own.

    The clock showed `anchor_railway` at the real instant `anchor_real`, and has run at `speed`
    railway seconds to the real second since. Speed 0 is paused.
    """

    slug = models.SlugField(unique=True)
    name_en = models.TextField()
    name_ja = models.TextField()
    timezone = models.CharField(max_length=64)
    simulated = models.BooleanField(default=False)
    anchor_real = models.DateTimeField()
    anchor_railway = models.DateTimeField()
    speed = models.FloatField(default=1)
    simulations = models.PositiveIntegerField(default=0)  # how often one has been started
    simulated_from = models.DateTimeField(null=True, blank=True)  # where the last one's clock began

    class Meta:
        ordering = ("slug",)
        constraints = (
            models.CheckConstraint(condition=models.Q(speed__gte=0), name="clock_runs_forwards"),
        )

    def __str__(self) -> str:
        return self.slug

    @property
    def name(self) -> Text:
        return Text(self.name_en, self.name_ja)

    def now(self) -> datetime:
        """What the railway's clock shows, in its own time zone."""
        return self.clock_at(django_timezone.now())

    def clock_at(self, real: datetime) -> datetime:
        shown = self.anchor_railway + (real - self.anchor_real) * self.speed
        return shown.astimezone(ZoneInfo(self.timezone))


class Timetable(models.Model):
    """One version of a railway's timetable, as it was imported. It never changes."""

    class Kind(models.TextChoices):
        FILE = "file"
        FOLDER = "folder"  # kept as a zip
        BUILT_IN = "built-in"  # made by code, so it has no content

    railway = models.ForeignKey(Railway, models.CASCADE, related_name="timetables")
    version = models.PositiveIntegerField()
    kind = models.CharField(max_length=16, choices=Kind)
    file_name = models.TextField(blank=True)
    content = models.BinaryField(blank=True)
    routes = models.JSONField(default=list, blank=True)
    diagram = models.TextField(blank=True)
    corrections = models.BinaryField(blank=True)  # a packed Book, which the next version inherits
    digest = models.CharField(max_length=64)
    imported = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[_WithoutContent[Self]] = _WithoutContent()

    class Meta:
        base_manager_name = "objects"
        get_latest_by = "version"
        constraints = (
            models.UniqueConstraint(fields=("railway", "version"), name="one_timetable_a_version"),
        )

    def __str__(self) -> str:
        return f"{self.railway} version {self.version}"

    @property
    def book(self) -> "Book":
        """Its corrections: what differs from the plan as read, and other apps' sheets whole."""
        from rescheduling.railway.sheets.book import unpack  # most processes never need one

        return unpack(self.corrections)


class DayPlan(models.Model):
    """What one version of the timetable plans for one service day. It never changes."""

    timetable = models.ForeignKey(Timetable, models.CASCADE, related_name="plans")
    date = models.DateField()
    format = models.PositiveSmallIntegerField()
    content = models.BinaryField()  # the Plan as JSON, compressed with zlib
    digest = models.CharField(max_length=64)

    objects: ClassVar[_WithoutContent[Self]] = _WithoutContent()

    class Meta:
        base_manager_name = "objects"
        constraints = (
            models.UniqueConstraint(fields=("timetable", "date", "format"), name="one_plan_a_day"),
        )

    def __str__(self) -> str:
        return f"{self.timetable} on {self.date}"

    @property
    def plan(self) -> Plan:
        if self.format != PLAN_FORMAT:
            raise BadInput(
                f"The plan of {self} is stored in format {self.format}, and this release reads "
                f"format {PLAN_FORMAT}. Open it with the release that made it"
            )
        return _load_plan(self.pk, self.digest)


@lru_cache(maxsize=2)  # an open day holds its own
def _load_plan(pk: int, digest: str) -> Plan:
    # The digest is part of the key because a restored database may use an id again.
    content = DayPlan.objects.values_list("content", flat=True).get(pk=pk, digest=digest)
    return msgspec.json.decode(zlib.decompress(content), type=Plan)


class Membership(models.Model):
    """A person's role on one railway."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    railway = models.ForeignKey(Railway, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=16, choices=[(role.value, role.label.en) for role in Role])

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("user", "railway"), name="one_role_a_railway"),
        )

    def __str__(self) -> str:
        return f"{self.user}, {self.role} on {self.railway}"

    @property
    def role_name(self) -> Text:
        return Role(self.role).label

    @property
    def rights(self) -> list[Right]:
        return [right for right, roles in RIGHTS.items() if self.role in roles]

    def may(self, right: Right) -> bool:
        return right in self.rights


class Token(models.Model):
    """Lets a program act as its owner. Only a hash of the secret is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    hint = models.CharField(max_length=8)  # how the secret starts, to tell tokens apart
    created = models.DateTimeField(auto_now_add=True)
    revoked = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return self.name
