"""The dispatcher's desk. The page is a frame; its scripts fill it from the API."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from rescheduling.railway import access
from rescheduling.railway.models import Membership


@require_safe
@access.page("view")
def desk(request: HttpRequest, membership: Membership) -> HttpResponse:
    return render(request, "traffic/desk.html", {"membership": membership})
