"""The review: a picture of the line, and the forms that correct it."""

from typing import TYPE_CHECKING

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from controlroom.running.start import MORNING_PEAK
from controlroom.setup import picture, store, summary
from controlroom.setup.actions import starting
from controlroom.setup.addresses import training_slug
from controlroom.setup.extras import notes_of
from controlroom.setup.forms import SimulationForm
from controlroom.web.account import tell
from rescheduling.railway import access, actions
from rescheduling.railway.errors import BadInput
from rescheduling.railway.japanese import each_in_both, in_both
from rescheduling.railway.models import Membership, Railway
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say

if TYPE_CHECKING:
    from controlroom.setup.corrections import Correction


@never_cache
@access.page("administer")
def line(request: HttpRequest, membership: Membership) -> HttpResponse:
    """The query says what is being corrected."""
    railway = membership.railway
    form, problems = _correction(request, railway), []
    if form and form.is_valid():
        before = railway.timetables.latest()
        try:
            changed = actions.correct(railway, form.book()) != before
        except BadInput as error:
            problems = in_both(str(error)).in_language(get_language()).splitlines()
        else:
            if changed:
                return _saved(request, railway, form.title)
            tell(request, Text("Nothing has changed.", "変更はありません。"))
            return redirect("setup:page", railway.slug)
    return show(request, membership, form=form, problems=problems)


@require_POST
@access.page("administer")
def forget(request: HttpRequest, membership: Membership) -> HttpResponse:
    try:
        actions.forget_corrections(membership.railway)
    except BadInput as error:
        tell(request, in_both(str(error)), messages.ERROR)
        return redirect("setup:page", membership.railway.slug)
    return _saved(request, membership.railway, Text("The file as it was read", "修正の取り消し"))


def show(request: HttpRequest, membership: Membership, **extra: object) -> HttpResponse:
    railway = membership.railway
    timetable, plan = railway.timetables.latest(), store.newest_plan(railway)
    date = railway.now().date() if railway.simulated else plan.date
    context = {
        "membership": membership,
        "timetable": timetable,
        "notes": each_in_both(notes_of(timetable)),
        "plan": plan,
        "rows": picture.rows(plan),
        "figures": summary.figures(plan),
        "derived": summary.derived(plan),
        "takes_effect": summary.takes_effect(railway),
        "original": store.original_of(railway, membership.user),
        "training": training_slug(railway.slug),
        "simulation": SimulationForm(initial={"date": date, "time": clock(MORNING_PEAK)}),
    }
    return render(request, "setup/line.html", context | extra)


def _saved(request: HttpRequest, railway: Railway, what: Text) -> HttpResponse:
    starting.renew_preview(railway, store.newest_plan(railway).date)
    when = summary.takes_effect(railway)
    tell(
        request, say("{what}: saved. {when}", "{what}：保存しました。{when}", what=what, when=when)
    )
    return redirect("setup:page", railway.slug)


def _correction(request: HttpRequest, railway: Railway) -> "Correction | None":
    # The sheets bring NumPy with them, which a web server needs only from now on.
    from controlroom.setup import corrections

    plan, asked = store.newest_plan(railway), request.GET
    data = request.POST if request.method == "POST" else None
    if "rules" in asked:
        return corrections.RulesForm(data, plan)
    if "names" in asked:
        return corrections.NamesForm(data, plan, started=not store.is_unstarted(railway))
    for row in picture.rows(plan):
        for index, (station, onward, _) in enumerate(row):
            if station.id == asked.get("station"):
                return corrections.StationForm(data, plan, station)
            if onward and (onward.a, onward.b) == (asked.get("a"), asked.get("b")):
                return corrections.StretchForm(data, row[index:])
    return None
