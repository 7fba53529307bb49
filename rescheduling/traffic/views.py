"""The dispatcher's desk, the order sheet and the printed diagram."""

import datetime
from collections.abc import Callable, Mapping
from typing import Annotated
from zoneinfo import ZoneInfo

import msgspec
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from rescheduling.railway import access
from rescheduling.railway.models import Membership, Railway
from rescheduling.railway.roles import Right
from rescheduling.railway.service_time import DAY, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic import store
from rescheduling.traffic.api.base import find_day
from rescheduling.traffic.drawing import draw
from rescheduling.traffic.refusal import Refusal

_Instant = Annotated[int, msgspec.Meta(ge=0, lt=1 << 33)]
_MOST_ROWS = 1000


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


class _Window(msgspec.Struct):
    """What the desk shows. Times are Unix times, and `at` is the moment looked back at."""

    legs: str  # JSON: lists of station ids
    since: _Instant
    until: _Instant
    at: _Instant | None = None


@require_safe
@access.page("view")
def diagram(request: HttpRequest, membership: Membership, as_file: bool = False) -> HttpResponse:
    context: dict[str, object] = {"membership": membership}
    try:
        context["drawing"] = drawing = _drawing(membership.railway, request.GET.dict())
    except Refusal as refusal:
        context["reason"] = refusal.reason
        return render(request, "traffic/diagram_sheet.html", context, status=400)
    if not as_file:
        return render(request, "traffic/diagram_sheet.html", context)
    disposition = content_disposition_header(True, f"{membership.railway.slug}-diagram.svg")
    headers = {"Content-Disposition": disposition}
    return HttpResponse(drawing, "image/svg+xml; charset=utf-8", headers=headers)


def _drawing(railway: Railway, query: Mapping[str, object]) -> str:
    unusable = Refusal(
        "This address names no stretch and hours of an open day. Open the diagram from the desk.",
        "運転中の運転日の区間と時間帯が指定されていません。指令卓からダイヤ図を開いてください。",
    )
    try:
        window = msgspec.convert(query, _Window, strict=False)
        legs = msgspec.json.decode(window.legs, type=list[list[str]])
    except msgspec.DecodeError:
        raise unusable from None
    days = store.open_days(railway)
    if (
        not (days and 0 < window.until - window.since <= 2 * DAY)
        or sum(map(len, legs)) > _MOST_ROWS
    ):
        raise unusable
    forecasts = [
        store.forecast_of(day)
        if window.at is None
        else store.look_back(day, max(0, window.at - int(day.start.timestamp())))
        for day in days
    ]
    since, until, made = (
        datetime.datetime.fromtimestamp(instant, ZoneInfo(railway.timezone))
        for instant in (window.since, window.until, days[-1].start.timestamp() + forecasts[-1].now)
    )
    title = say(
        "{railway}, {since:%Y-%m-%d %H:%M} to {until:%H:%M}, as of {made:%H:%M}{note}",
        "{railway}　{since:%Y-%m-%d %H:%M}〜{until:%H:%M}（{made:%H:%M} 現在）{note}",
        railway=railway.name,
        since=since,
        until=until,
        made=made,
        note=Text(" (simulated)", "　シミュレーション") if railway.simulated else "",
    )
    return draw(forecasts, legs, (window.since, window.until), title, get_language())
