"""Enrolling terminals, and taking their reports."""

import secrets
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from notices import links
from notices.models import LinkTally, Terminal
from notices.protocol import Sample, Status
from rescheduling.railway.authentication import token_digest
from rescheduling.railway.models import Membership, Railway
from rescheduling.railway.prepared import save_each
from rescheduling.railway.service_time import HOUR, to_seconds
from rescheduling.traffic import broadcast
from rescheduling.traffic import store as days
from rescheduling.traffic.actions import refresh_soon
from rescheduling.traffic.forecast import undisturbed

REPORTED = ("reported", "says_formation", "train", "station", "duty", "person", "task", "signed_on")

_BETWEEN_WAKES = 0.3  # seconds

_woken: dict[int, float] = {}


def group(terminal: int) -> str:
    return f"terminal.{terminal}"


def everyone(railway: int) -> str:
    return f"terminals.{railway}"


def enrol(
    railway: Railway, formation: str, kind: str = "cab", end: str = "A", name: str = ""
) -> tuple[Terminal, str]:
    """Also returns its token, which cannot be had again."""
    if open_days := days.open_days(railway):
        undisturbed(days.baseline_of(open_days[-1])).working.formation_index(formation)
    end = end if kind == Terminal.Kind.CAB else ""
    return _enrol(railway, formation=formation, kind=kind, end=end, name=name)


def enrol_handheld(railway: Railway, name: str, holder: User | None) -> tuple[Terminal, str]:
    return _enrol(railway, kind=Terminal.Kind.HANDHELD, name=name, holder=holder)


def _enrol(railway: Railway, **details: object) -> tuple[Terminal, str]:
    secret = "crt_" + secrets.token_urlsafe(32)
    return railway.terminals.create(digest=token_digest(secret), **details), secret


def revoke(terminal: Terminal) -> None:
    Terminal.objects.filter(pk=terminal.pk, revoked=None).update(revoked=timezone.now())
    broadcast.send([(group(terminal.pk), {"type": "revoked"})])


def _usable() -> QuerySet[Terminal]:
    """A handheld is only as good as its holder's role."""
    member = Membership.objects.filter(
        railway=OuterRef("railway"), user=OuterRef("holder"), user__is_active=True
    )
    return Terminal.objects.filter(~Q(kind=Terminal.Kind.HANDHELD) | Exists(member), revoked=None)


def still_good(terminals: set[int]) -> set[int]:
    return set(_usable().filter(pk__in=terminals).values_list("pk", flat=True))


def link(slug: str, secret: str, connection: str) -> Terminal | None:
    """The terminal that a token belongs to, now on this connection and due a whole board."""
    terminals = _usable().filter(railway__slug=slug, digest=token_digest(secret))
    if not terminals.update(connection=connection, heard=timezone.now(), stamp=""):
        return None
    return terminals.select_related("railway").get()


def unlink(terminal: int, connection: str) -> None:
    Terminal.objects.filter(pk=terminal, connection=connection).update(connection="")


def heard(terminal: int, connection: str, stamp: str | None) -> bool:
    """False if the terminal has been revoked."""
    terminals = Terminal.objects.filter(pk=terminal, revoked=None)
    confirmed = {} if stamp is None else {"stamp": stamp}
    return bool(terminals.update(connection=connection, heard=timezone.now(), **confirmed))


class Shows(NamedTuple):
    terminal: Terminal  # as it was when it signed in
    connection: str
    stamp: str


def confirm(boards: Sequence[Shows]) -> None:
    """A terminal that has signed in again meanwhile is still due a whole board."""
    for stamp in {each.stamp for each in boards}:
        alike = {each.terminal.pk: each.connection for each in boards if each.stamp == stamp}
        rows = Terminal.objects.filter(pk__in=alike, connection__in=alike.values())
        rows.update(stamp=stamp, heard=timezone.now())


def wake(railway: Railway) -> None:
    """Have the boards made again now. When many terminals ask at once, the tick serves the rest."""
    if time.monotonic() - _woken.get(railway.pk, 0) < _BETWEEN_WAKES:
        return
    _woken[railway.pk] = time.monotonic()
    for day in days.open_days(railway)[:1]:
        refresh_soon(day)


class Said(NamedTuple):
    terminal: Terminal  # as it was when it signed in
    connection: str
    status: Status


def report(statuses: Sequence[Said]) -> int:
    """Of one railway. Returns how many were stored: those of revoked terminals are not."""
    said = {each.terminal.pk: each for each in statuses}
    found = list(Terminal.objects.filter(pk__in=said, revoked=None))
    if not found:
        return 0
    railway, now = found[0].railway, timezone.now()
    aboard = [each for each in found if each.kind != Terminal.Kind.HANDHELD]
    missed, has_news = list[Sample](), False
    for terminal in found:
        terminal.railway, terminal.heard = railway, now
        terminal.connection = said[terminal.pk].connection
    for terminal in aboard:
        status, known = said[terminal.pk].status, (terminal.train, terminal.duty, terminal.task)
        # Samples are sent again until the link is seen to work, so old ones are skipped.
        missed += [s for s in status.missed if not terminal.reported or s.at > terminal.reported]
        note(terminal, status)
        has_news |= known != (terminal.train, terminal.duty, terminal.task)
    save_each(aboard, ["connection", "heard", *REPORTED])
    save_each(
        [each for each in found if each.kind == Terminal.Kind.HANDHELD], ["connection", "heard"]
    )
    # A status may take a confirmation back, but only `received` gives one.
    if doubted := [each.pk for each in found if each.stamp not in ("", said[each.pk].status.stamp)]:
        Terminal.objects.filter(pk__in=doubted).update(stamp="")
    if has_news:
        wake(railway)
    if aboard:
        tally(railway, [said[each.pk].status.here for each in aboard], missed)
    return len(found)


def note(terminal: Terminal, status: Status) -> None:
    """Put a report in the terminal's REPORTED fields. The caller saves them."""
    crew = status.crew
    duty, task = (crew.duty, crew.task) if crew else ("", "")
    if (duty, task) != (terminal.duty, terminal.task):
        terminal.signed_on = timezone.now() if crew else None
    terminal.duty, terminal.task, terminal.person = duty, task, crew.name if crew else ""
    terminal.reported = min(status.here.at, terminal.railway.now())
    terminal.says_formation, terminal.train = status.formation, status.train
    terminal.station = status.here.station


def tally(railway: Railway, heard: Iterable[Sample], missed: Iterable[Sample]) -> None:
    for day in days.open_days(railway)[:1]:
        stations, now = days.baseline_of(day).layout.station_index, day.clock()
        for column, samples in (("heard", heard), ("missed", missed)):
            cells = Counter(
                (
                    each.station if each.station in stations else "",
                    min(now, max(0, to_seconds(each.at, day.date, day.timezone))) // HOUR,
                    links.band(each.speed),
                )
                for each in samples
            )
            for (station, hour, band), count in cells.items():
                place = {"day": day, "station": station, "hour": hour, "band": band}
                cell, more = LinkTally.objects.filter(**place), {column: F(column) + count}
                if not cell.update(**more):
                    LinkTally.objects.bulk_create([LinkTally(**place)], ignore_conflicts=True)
                    cell.update(**more)
