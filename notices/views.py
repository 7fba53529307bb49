"""The pages of notices. All but the slip are frames that scripts fill."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from notices.api.notices import rows, situation
from notices.wording import KIND_NAMES
from rescheduling.railway import access
from rescheduling.railway.models import Membership
from rescheduling.railway.service_time import clock
from rescheduling.traffic import store as days
from rescheduling.traffic.api.base import find_day
from rescheduling.traffic.whereabouts import whereabouts


@require_safe
@access.page("view")
def monitor(request: HttpRequest, membership: Membership) -> HttpResponse:
    return render(request, "notices/monitor.html", {"membership": membership, "kinds": KIND_NAMES})


@require_safe
@access.page("view")
def terminals(request: HttpRequest, membership: Membership) -> HttpResponse:
    context = {"membership": membership, "formations": _formations(membership)}
    return render(request, "notices/terminals.html", context)


@require_safe
@access.page("practise")
def choose_cab(request: HttpRequest, membership: Membership) -> HttpResponse:
    """In a simulation, anyone may take over a cab from the simulator."""
    if not membership.railway.simulated:
        raise Http404("On a live railway, an administrator enrols each cab.")
    context = {"membership": membership, "formations": _formations(membership)}
    return render(request, "notices/choose_cab.html", context)


def _formations(membership: Membership) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    for day in map(days.forecast_of, days.open_days(membership.railway)[:1]):
        for index, formation in enumerate(day.working.baseline.plan.formations):
            where = whereabouts(day, index)
            found.append({"id": formation.id})
            if where.ahead:
                end = day.working.station(day.working.last_call(where.call)).name
                found[-1] |= day.working.words(where.call) | {"destination": end}
    return found


@require_safe
@access.page("view")
def slip(request: HttpRequest, membership: Membership, date: str, number: int) -> HttpResponse:
    day = find_day(membership.railway, date)
    notice = get_object_or_404(day.notices, number=number)
    (row,) = rows(situation(day), [notice])
    answers = [
        (each, clock(each.time, exact=True))
        for each in row.receipts
        if each.round == row.round and each.step in ("acknowledged", "declined", "relayed")
    ]
    context = {
        "membership": membership,
        "day": day,
        "notice": row,
        "kind": KIND_NAMES[row.kind],
        "issued": clock(row.issued, exact=True),
        "printed": clock(day.now(), exact=True),
        "answers": answers,
    }
    return render(request, "notices/slip.html", context)


# A terminal's pages hold nothing, not even whether the railway exists. Its token opens the socket.
@require_safe
@login_not_required
def cab(request: HttpRequest, railway: str) -> HttpResponse:
    return render(request, "notices/cab.html", {"slug": railway})


@require_safe
@login_not_required
def display(request: HttpRequest, railway: str) -> HttpResponse:
    return render(request, "notices/display.html", {"slug": railway})
