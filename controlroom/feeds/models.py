"""A railway's live feeds, and what they have put into each day."""

import datetime
from functools import cached_property

import msgspec
from django.db import models

from controlroom.feeds.alerts import Alert
from controlroom.feeds.intake import FeedReceipt
from controlroom.feeds.sealing import unseal
from rescheduling.railway.models import Railway
from rescheduling.railway.text import Text
from rescheduling.traffic.models import Day

KEY_LOST = Text(
    "The stored key cannot be read, because the server's secret key has changed. "
    "An administrator must enter it again.",
    "サーバーの秘密鍵が変わったため、保存済みのキーを読めません。管理者がキーを再入力してください。",
)


class Feed(models.Model):
    """One kind of GTFS-Realtime from another system. With no address, it is sent to us."""

    railway = models.ForeignKey(Railway, models.CASCADE, related_name="feeds")
    kind = models.CharField(max_length=20)
    address = models.TextField(blank=True)
    key_header = models.TextField(blank=True)
    sealed_key = models.TextField(blank=True)
    interval = models.PositiveIntegerField(default=30)  # seconds
    timeout = models.PositiveIntegerField(default=15)
    # By the real clock.
    next_try = models.DateTimeField(null=True, blank=True)
    claimed_until = models.DateTimeField(null=True, blank=True)  # while a worker polls it
    failures = models.PositiveIntegerField(default=0)  # in a row
    error_en = models.TextField(blank=True)
    error_ja = models.TextField(blank=True)
    # By the railway's clock.
    since = models.DateTimeField()  # when it was set up
    heard = models.DateTimeField(null=True, blank=True)
    stamp = models.BigIntegerField(default=0)  # the newest message's own Unix time; 0 for none
    last_receipt = models.TextField(default="{}")  # JSON
    last_alerts = models.TextField(default="[]")

    class Meta:
        constraints = (models.UniqueConstraint(fields=("railway", "kind"), name="one_feed_a_kind"),)

    def __str__(self) -> str:
        return f"{self.kind} of {self.railway}"

    @property
    def key(self) -> str | None:
        """Blank if there is none, and None if it can no longer be read."""
        return unseal(self.sealed_key)

    @property
    def error(self) -> Text | None:
        if self.key is None:
            return KEY_LOST
        return Text(self.error_en, self.error_ja) if self.failures else None

    @property
    def made(self) -> datetime.datetime | None:
        return datetime.datetime.fromtimestamp(self.stamp, datetime.UTC) if self.stamp else None

    @cached_property
    def receipt(self) -> FeedReceipt:
        return msgspec.json.decode(self.last_receipt, type=FeedReceipt)

    @property
    def alerts(self) -> list[Alert]:
        return msgspec.json.decode(self.last_alerts, type=list[Alert])


class DayLedger(models.Model):
    """The estimates and changes that feeds have put into a day, kept so they can be taken back."""

    day = models.OneToOneField(Day, models.CASCADE, related_name="+")
    content = models.TextField()  # a Ledger, as JSON

    def __str__(self) -> str:
        return f"ledger of {self.day}"


class OpenPublication(models.Model):
    """A railway with one of these lets anyone read its GTFS-Realtime, with no token."""

    railway = models.OneToOneField(Railway, models.CASCADE, related_name="+")

    def __str__(self) -> str:
        return f"open feeds of {self.railway}"
