"""The dispatcher's desk, and the order sheet."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rescheduling.railway import access
from rescheduling.railway.models import Membership
from rescheduling.railway.roles import Right
from rescheduling.railway.service_time import clock
from rescheduling.traffic import store
from rescheduling.traffic.api.base import find_day


def frame(template: str, right: Right = "view") -> Callable[..., HttpResponseBase]:
    """A page that its scripts fill from the API."""

    @require_safe
    @access.page(right)
    def view(request: HttpRequest, membership: Membership) -> HttpResponse:
        return render(request, template, {"membership": membership})

    return view


desk = frame("traffic/desk.html")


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
