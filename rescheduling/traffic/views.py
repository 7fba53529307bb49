"""The dispatcher's desk, and the order sheet."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rescheduling.railway import access
from rescheduling.railway.models import Membership
from rescheduling.railway.service_time import clock
from rescheduling.traffic import store
from rescheduling.traffic.api.base import find_day


@require_safe
@access.page("view")
def desk(request: HttpRequest, membership: Membership) -> HttpResponse:
    """The page is a frame; its scripts fill it from the API."""
    return render(request, "traffic/desk.html", {"membership": membership})


@require_safe
@access.page("view")
def order_sheet(request: HttpRequest, membership: Membership, date: str) -> HttpResponse:
    day = find_day(membership.railway, date)
    rows = store.log_rows(store.log_of(day), day.entries.filter(routine=False).order_by("revision"))
    context = {
        "membership": membership,
        "day": day,
        "printed": clock(day.now()),
        "rows": [(row, clock(row.time, exact=True)) for row in rows if row.group != "report"],
    }
    return render(request, "traffic/order_sheet.html", context)
