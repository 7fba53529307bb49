"""Where a person lands after signing in."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from controlroom.setup.store import may_add_railway
from controlroom.web.account import signed_in
from controlroom.web.desks import own_desk
from rescheduling.railway.models import Membership


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    match _memberships(request):
        case [only] if desk := own_desk(only):
            return redirect(desk.url, railway=only.railway.slug)
        case [] if may_add_railway(signed_in(request)):
            return redirect("setup:new")
    return railways(request)


@require_safe
def railways(request: HttpRequest) -> HttpResponse:
    context = {"memberships": _memberships(request), "may_add": may_add_railway(signed_in(request))}
    return render(request, "controlroom/railways.html", context)


def _memberships(request: HttpRequest) -> list[Membership]:
    return list(signed_in(request).memberships.select_related("railway").order_by("railway__slug"))
