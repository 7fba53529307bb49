"""The review: a picture of the line, and the forms that correct it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache

from controlroom.running.start import MORNING_PEAK
from controlroom.setup import picture, store, summary
from controlroom.setup.addresses import training_slug
from controlroom.setup.forms import SimulationForm
from rescheduling.railway import access
from rescheduling.railway.models import Membership
from rescheduling.railway.service_time import clock


@never_cache
@access.page("administer")
def line(request: HttpRequest, membership: Membership) -> HttpResponse:
    return show(request, membership)


def show(request: HttpRequest, membership: Membership, **extra: object) -> HttpResponse:
    railway = membership.railway
    plan = store.newest_plan(railway)
    date = railway.now().date() if railway.simulated else plan.date
    context = {
        "membership": membership,
        "timetable": railway.timetables.latest(),
        "plan": plan,
        "rows": picture.rows(plan),
        "figures": summary.figures(plan),
        "derived": summary.derived(plan),
        "next_day": store.next_new_day(railway),
        "original": store.original_of(railway, membership.user),
        "training": training_slug(railway.slug),
        "simulation": SimulationForm(initial={"date": date, "time": clock(MORNING_PEAK)}),
    }
    return render(request, "setup/line.html", context | extra)
