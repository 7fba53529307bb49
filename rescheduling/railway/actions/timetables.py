"""Importing a timetable, and making its plan for a day."""

import hashlib
import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import msgspec
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import PLAN_FORMAT, RESERVED_SLUGS, DayPlan, Railway, Timetable
from rescheduling.railway.plan import Plan

if TYPE_CHECKING:
    from rescheduling.railway.sheets.book import Book

_SOURCE = ("kind", "file_name", "content", "routes", "diagram", "digest")
_DAYS_COMPARED = 7
_SLUG = re.compile(r"[a-z0-9][a-z0-9_-]{0,49}")


def import_timetable(
    slug: str,
    path: Path,
    *,
    date: date | None = None,
    routes: Sequence[str] = (),
    diagram: str = "",
    today: bool = False,
) -> Timetable:
    """Store a file or folder as a railway's newest version, making the railway if it is new.

    It must have trains on `date`, and with `today` on the railway's own present date. The same
    bytes and routes as the newest version store nothing. The new version inherits corrections.
    """
    _check_slug(slug)
    chosen = sorted(set(routes))
    newest = _newest(slug)
    if (
        newest
        and (newest.routes, newest.diagram) == (chosen, diagram)
        and newest.digest == _digest(_pack(path))
    ):
        if today:
            with _suggesting(newest.plans.earliest("pk").date):
                plan_for(newest.railway, _today(newest.railway.timezone))
        return newest
    plan = _read(path, date, chosen, diagram)
    if today and plan.date != _today(plan.timezone):
        with _suggesting(plan.date):
            plan = _read(path, _today(plan.timezone), chosen, diagram)
    content = _pack(path)
    timetable = Timetable(
        kind=Timetable.Kind.FOLDER if path.is_dir() else Timetable.Kind.FILE,
        file_name=path.resolve().name,
        content=content,
        routes=chosen,
        diagram=diagram,
        digest=_digest(content),
    )
    return _inherit(slug, timetable, plan)


def add_built_in(slug: str, plan: Plan) -> Timetable:
    """Store a plan made by code as a railway's newest version, unless it is that already."""
    _check_slug(slug)
    digest = _digest(msgspec.json.encode(plan))
    newest = _newest(slug)
    if newest and newest.digest == digest:
        return newest
    return _inherit(slug, Timetable(kind=Timetable.Kind.BUILT_IN, digest=digest), plan)


def correct(railway: Railway, book: "Book", date: date | None = None) -> Timetable:
    """Check a book, and store a new version that has it among its corrections; or store nothing.

    It is checked on `date`, or else on the day that it was exported from. Sheets that are not the
    plan's are kept as they are. A book that changes nothing gives the newest version back.
    Deriving the plan takes seconds, and the new version's is stored with it.
    """
    from rescheduling.railway.sheets import keep, pack

    newest = railway.timetables.latest()
    kept, plan = keep(_uncorrected(newest, date or _day_of(newest, book)), newest.book, book)
    if kept == newest.book:
        return newest
    return _revise(railway, newest, pack(kept), plan)


def forget_corrections(railway: Railway) -> Timetable:
    """Store a version that is the newest timetable just as it was read, with no other sheets."""
    newest = railway.timetables.latest()
    if not newest.corrections:
        return newest
    return _revise(railway, newest, b"", _uncorrected(newest, newest.plans.earliest("pk").date))


@transaction.atomic
def copy_railway(source: Railway, slug: str) -> Railway:
    """Give another railway, new if need be, this one's newest timetable and its people."""
    _check_slug(slug)
    original, newest = source.timetables.latest(), _newest(slug)
    if newest is None or _identity(newest) != _identity(original):
        copy = _copy(original, bytes(original.corrections))
        newest = _add_version(slug, copy, original.plans.earliest("pk").plan)
    for member in source.memberships.all():
        newest.railway.memberships.get_or_create(user=member.user, defaults={"role": member.role})
    return newest.railway


def plan_for(railway: Railway, date: date) -> DayPlan:
    """The newest version's plan for a date. Deriving it takes seconds: hold no transaction."""
    timetable = railway.timetables.latest()
    if stored := timetable.plans.filter(date=date, format=PLAN_FORMAT).first():
        return stored
    plan = _with_corrections(timetable, _derive(timetable, date))
    with transaction.atomic(durable=True):  # raises if the caller does hold one
        return _store(timetable, plan)


def _check_slug(slug: str) -> None:
    if slug in RESERVED_SLUGS:
        raise BadInput(f"A railway cannot be called {slug!r}: /{slug}/ is taken. Choose another")
    if not _SLUG.fullmatch(slug):
        raise BadInput(
            f"A railway cannot be called {slug!r} in addresses. "
            "Use up to 50 of a to z, digits and hyphens"
        )


def _today(zone: str) -> date:
    return timezone.localdate(timezone=ZoneInfo(zone))


@contextmanager
def _suggesting(covered: date) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(
            f"{str(error).rstrip('.')}. A live railway needs trains today. Add --date {covered} "
            "to run that day on a clock of its own, or --simulate for the simulator"
        ) from None


def _newest(slug: str) -> Timetable | None:
    return Timetable.objects.filter(railway__slug=slug).order_by("version").last()


def _identity(timetable: Timetable) -> tuple[object, ...]:
    return timetable.digest, timetable.routes, timetable.diagram, bytes(timetable.corrections)


def _copy(timetable: Timetable, corrections: bytes) -> Timetable:
    return Timetable(corrections=corrections, **{f: getattr(timetable, f) for f in _SOURCE})


def _with_corrections(timetable: Timetable, plan: Plan) -> Plan:
    if not timetable.corrections:
        return plan
    from rescheduling.railway.sheets import with_kept

    return with_kept(plan, timetable.book)


def _inherit(slug: str, timetable: Timetable, plan: Plan) -> Timetable:
    with transaction.atomic():
        # The lock keeps a correction that is being stored just now from being passed over.
        Railway.objects.select_for_update().filter(slug=slug).first()
        if newest := _newest(slug):
            timetable.corrections = bytes(newest.corrections)
        return _add_version(slug, timetable, _with_corrections(timetable, plan))


@transaction.atomic
def _revise(railway: Railway, newest: Timetable, corrections: bytes, plan: Plan) -> Timetable:
    Railway.objects.select_for_update().get(pk=railway.pk)
    if railway.timetables.latest() != newest:
        raise BadInput(f"The timetable of {railway.name} has just been changed. Try again")
    revised = _add_version(railway.slug, _copy(newest, corrections), plan)
    railway.refresh_from_db(fields=["name_en", "name_ja", "timezone"])
    return revised


def _day_of(timetable: Timetable, book: "Book") -> date:
    """The day that a book is about: its own, or else the known one with most of its trains."""
    from rescheduling.railway.sheets import exported_on

    if day := exported_on(book):
        return day
    days = timetable.plans.filter(format=PLAN_FORMAT).order_by("pk")
    trains = {row["train"] for sheet in ("timetable", "workings") for row in book.get(sheet, ())}
    if not trains or not days:
        return timetable.plans.earliest("pk").date
    known = [days[0], *days.reverse()[:_DAYS_COMPARED]]
    return max(known, key=lambda day: sum(t.id in trains for t in day.plan.trains)).date


def _uncorrected(timetable: Timetable, day: date) -> Plan:
    """From the version that first had this source, if it has that day stored, or else derived."""
    source = {field: getattr(timetable, field) for field in ("digest", "routes", "diagram")}
    versions = timetable.railway.timetables.filter(corrections=b"", **source)
    stored = DayPlan.objects.filter(timetable__in=versions, date=day, format=PLAN_FORMAT).first()
    return stored.plan if stored else _derive(timetable, day)


@transaction.atomic
def _add_version(slug: str, timetable: Timetable, plan: Plan) -> Timetable:
    named = {"name_en": plan.name.en, "name_ja": plan.name.ja, "timezone": plan.timezone}
    now = timezone.now()
    # This locks the railway's row, so two imports cannot take the same version number.
    timetable.railway, _ = Railway.objects.update_or_create(
        slug=slug,
        defaults=named,
        create_defaults={**named, "anchor_real": now, "anchor_railway": now},
    )
    newest = _newest(slug)
    timetable.version = newest.version + 1 if newest else 1
    timetable.save()
    _store(timetable, plan)
    return timetable


def _store(timetable: Timetable, plan: Plan) -> DayPlan:
    encoded = msgspec.json.encode(plan)
    stored, _ = DayPlan.objects.get_or_create(
        timetable=timetable,
        date=plan.date,
        format=PLAN_FORMAT,
        defaults={"content": zlib.compress(encoded, 3), "digest": _digest(encoded)},
    )
    return stored


def _derive(timetable: Timetable, day: date) -> Plan:
    if timetable.kind == Timetable.Kind.BUILT_IN:
        plan: Plan = import_string(settings.BUILT_IN_RAILWAY)(day)
        return plan
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / timetable.file_name
        if timetable.kind == Timetable.Kind.FOLDER:
            with zipfile.ZipFile(io.BytesIO(timetable.content)) as archive:
                archive.extractall(path)
        else:
            path.write_bytes(timetable.content)
        try:
            return _read(path, day, timetable.routes, timetable.diagram)
        except BadInput as error:
            raise BadInput(str(error).replace(f"{folder}/", "")) from None


def _read(path: Path, day: date | None, routes: Sequence[str], diagram: str) -> Plan:
    # The readers bring NumPy with them, and most processes never read a timetable.
    from rescheduling.railway.timetable import read_plan

    plan = read_plan(path, day, routes, diagram)
    # Notes are stored and shown to everyone, and the server's folders are none of their business.
    notes = tuple(note.replace(str(path), path.name or str(path)) for note in plan.notes)
    return msgspec.structs.replace(plan, notes=notes)


def _pack(path: Path) -> bytes:
    """A file's bytes, or a folder as a zip that depends only on names and contents."""
    try:
        if not path.is_dir():
            return path.read_bytes()
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for file in sorted(path.rglob("*")):
                name = file.relative_to(path)
                if file.is_file() and not any(part.startswith(".") for part in name.parts):
                    entry = zipfile.ZipInfo(name.as_posix())
                    archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
        return packed.getvalue()
    except OSError as error:
        raise BadInput(
            f"{error.filename} cannot be read: {error.strerror}. Check the path"
        ) from error


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
