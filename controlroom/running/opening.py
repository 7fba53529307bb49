"""Making the railways and accounts ready for a start. Each step returns lines for the user."""

import os
import shlex
import sys
from datetime import date
from pathlib import Path

from celery import current_app
from django.contrib.auth.models import User
from django.utils import timezone

from controlroom.demo.railway import build_plan
from controlroom.installation import Installation, default_folder
from controlroom.running.start import MORNING_PEAK, Start
from controlroom.setup.actions.starting import drop_preview
from controlroom.setup.addresses import slug_for, training_slug
from controlroom.setup.extras import notes_of, require_sound_extras
from controlroom.setup.store import is_unstarted
from controlroom.web import role_picker
from rescheduling.punctuality import actions as punctuality
from rescheduling.railway import actions
from rescheduling.railway.contents import Choice
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway
from rescheduling.railway.roles import Role
from rescheduling.railway.service_time import to_instant


def open_demo(start: Start) -> list[str]:
    if start.timetable:
        railway = _import(role_picker.DEMO_SLUG, Path(start.timetable), start)
    else:
        plan = build_plan(start.date or date.today())
        railway = actions.add_built_in(role_picker.DEMO_SLUG, plan).railway
    _simulate(railway, start)
    role_picker.open_demo_accounts(railway)
    punctuality.forget(railway, "simulated", before=railway.timetables.latest().imported)
    if os.environ.get("CONTROLROOM_DEMO_MONTH") != "0":
        current_app.send_task("controlroom.simulate_month", (railway.pk,), queue="solver")
    return [_describe(railway), "Open the address and choose Dispatcher."]


def open_railways(start: Start) -> list[str]:
    role_picker.close_demo_accounts()
    if start.timetable:
        path = Path(start.timetable)
        slug = start.railway or slug_for(path.resolve().stem, start.routes)
        chosen = [_import(training_slug(slug) if start.simulate else slug, path, start)]
    else:
        chosen = _stored(start)
    for railway in chosen:
        # A simulation never writes in a live railway's log, and a training copy never goes live.
        if start.simulate or railway.simulated:
            _simulate(railway, start)
        elif start.timetable or (start.date and (start.railway or not is_unstarted(railway))):
            _follow_a_clock(railway, start)
    railways = [_describe(railway) for railway in Railway.objects.all()]
    empty = "No railway is stored yet. Open the address, sign in and upload your timetable."
    return [*(railways or [empty]), _first_administrator()]


def _import(slug: str, path: Path, start: Start) -> Railway:
    print(f"Reading {path}", file=sys.stderr)
    live_today = not (start.simulate or start.date)
    require_sound_extras(path, Choice(start.date, start.routes, start.diagram))
    timetable = actions.import_timetable(
        slug, path, date=start.date, routes=start.routes, diagram=start.diagram, today=live_today
    )
    for note in notes_of(timetable):
        print(f"Note: {note}", file=sys.stderr)
    return timetable.railway


def _stored(start: Start) -> list[Railway]:
    railways = Railway.objects.all()
    if start.railway:
        railways = railways.filter(slug=start.railway)
        if not railways:
            known = ", ".join(Railway.objects.values_list("slug", flat=True)) or "none"
            raise BadInput(f"No railway is called {start.railway!r}. The railways are: {known}")
    if not start.simulate:
        return list(railways)
    copies = {
        each if each.simulated else actions.copy_railway(each, training_slug(each.slug))
        for each in railways
    }
    return list(copies)


def _simulate(railway: Railway, start: Start) -> None:
    day = start.date or railway.timetables.latest().plans.earliest("pk").date
    actions.plan_for(railway, day)
    at = MORNING_PEAK if start.at is None else start.at
    actions.simulate(railway, to_instant(at, day, railway.timezone))


def _follow_a_clock(railway: Railway, start: Start) -> None:
    """The real clock, or one of its own for another day, which a restart does not set back."""
    today = timezone.localdate(timezone=railway.now().tzinfo)
    day = start.date or today
    actions.plan_for(railway, day)
    unstarted = is_unstarted(railway)
    drop_preview(railway)
    if start.at is not None:
        actions.go_live(railway, to_instant(start.at, day, railway.timezone))
    elif day == today:
        actions.go_live(railway)
    elif unstarted or railway.now().date() != day:
        actions.go_live(railway, to_instant(MORNING_PEAK, day, railway.timezone))


def _describe(railway: Railway) -> str:
    if is_unstarted(railway):
        return f"{railway.name} ({railway.slug}): not started. Start it at /{railway.slug}/set-up/"
    if railway.simulated:
        kind = "simulated"
    elif railway.anchor_railway == railway.anchor_real:
        kind = "live"
    else:
        kind = "live on a clock of its own"
    clock = f"{railway.now():%Y-%m-%d %H:%M} {railway.timezone}"
    line = f"{railway.name} ({railway.slug}): {kind}, {clock}"
    if not railway.simulated:
        # One railway's expired timetable must not keep the others from starting.
        try:
            actions.plan_for(railway, railway.now().date())
        except BadInput as error:
            return f"{line}\n  It has no trains: {error}. Give a newer timetable, or --date"
    return line


def _first_administrator() -> str:
    """Whoever runs the server also administers any railway that has no administrator."""
    owner = User.objects.filter(is_superuser=True, is_active=True).order_by("pk").first()
    if owner:
        folder = Installation.from_environment().folder
        data = [] if folder == default_folder().resolve() else ["--data", str(folder)]
        reset = shlex.join(["controlroom", "password", owner.username, *data])
        advice = f"Sign in as {owner.username}. For a new password: {reset}"
    else:
        given = os.environ.get("CONTROLROOM_ADMIN_PASSWORD")
        owner, password = actions.add_owner(given)
        shown = "in CONTROLROOM_ADMIN_PASSWORD" if given else f"{password} (shown only this once)"
        advice = f"Sign in as {owner.username} with the password {shown}"
    for railway in Railway.objects.all():
        if not railway.memberships.filter(role=Role.ADMINISTRATOR, user__is_active=True).exists():
            actions.give_role(railway, owner, Role.ADMINISTRATOR)
    return advice
