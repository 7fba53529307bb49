"""The API's views that change nothing."""

from typing import ClassVar

import msgspec
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.traffic import snapshot, store, wire
from rescheduling.traffic.api.base import DayView, DownloadView, TrafficView
from rescheduling.traffic.api.schema import AT, DATE, REFUSED, described
from rescheduling.traffic.day_file import day_file
from rescheduling.traffic.followers import EXPORTS
from rescheduling.traffic.models import StoredForecast
from rescheduling.traffic.offers import call_detail
from rescheduling.traffic.table import day_table

_LONGEST_PAGE = 1000


class Days(TrafficView):
    needs: ClassVar = {"GET": "view"}

    @extend_schema(operation_id="days", tags=["day"], responses={200: described(wire.Heartbeat)})
    def get(self, request: Request, railway: str) -> Response:
        """The railway's clock and its open days. The WebSocket `/ws/{railway}/` sends the same."""
        return Response(store.heartbeat(self.railway))


class _Reader(DayView):
    needs: ClassVar = {"GET": "view"}


class DayFile(_Reader):
    @extend_schema(
        operation_id="day_file", tags=["day"], parameters=[DATE, AT], responses={200: dict}
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The forecast as a day file, with the log's `revision` and `now`."""
        day = self.forecast(self.day)
        more = {key: part for export in EXPORTS for key, part in export(self.day, day).items()}
        return Response(day_file(day) | more | {"revision": day.log.revision, "now": day.now})


class Timetable(_Reader):
    @extend_schema(
        operation_id="timetable",
        tags=["day"],
        parameters=[DATE],
        responses={200: described(wire.Timetable)},
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The day's plan, with its calls as columns."""
        return Response(snapshot.timetable(store.baseline_of(self.day)))


class Snapshot(_Reader):
    @extend_schema(
        operation_id="forecast",
        tags=["day"],
        parameters=[DATE, AT],
        responses={200: described(wire.Snapshot)},
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The newest stored forecast, as columns, with its incidents, orders and warnings."""
        day = self.day
        stored = StoredForecast.objects.filter(day=day).first()
        if stored and "at" not in request.query_params:
            picture = snapshot.Picture.unpack(bytes(stored.content))
            number, revision, now = stored.number, stored.revision, stored.now
        else:
            forecast = self.forecast(day)
            picture = snapshot.picture(forecast)
            number, revision, now = 0, forecast.log.revision, forecast.now
        values = (day.pk, number, revision, now, picture.listed(), picture.parts)
        return Response(dict(zip(wire.Snapshot.__struct_fields__, values, strict=True)))


class Call(_Reader):
    @extend_schema(
        operation_id="call",
        tags=["day"],
        parameters=[DATE, AT],
        responses={200: described(wire.CallDetail), 422: REFUSED},
    )
    def get(self, request: Request, railway: str, date: str, call: int) -> Response:
        """Why a train is late at a call, and the decisions that fit there."""
        day = self.day
        detail = call_detail(self.forecast(day), call)
        past = day.finished or "at" in request.query_params
        return Response(msgspec.structs.replace(detail, offers=[]) if past else detail)


class Log(_Reader):
    brief = True

    @extend_schema(
        operation_id="log",
        tags=["day"],
        parameters=[
            DATE,
            OpenApiParameter("limit", int, default=100),
            OpenApiParameter("before", int, description="Only entries older than this revision."),
            OpenApiParameter("routine", bool, description="Also the feed's reports."),
        ],
        responses={200: described(list[wire.LogRow])},
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The day's log, newest first."""
        day = self.day
        log = store.log_of(day)
        entries = day.entries.filter(
            revision__lt=min(self.number("before", 10**8), log.revision + 1)
        )
        if request.query_params.get("routine") not in ("1", "true"):
            entries = entries.filter(routine=False)
        limit = min(self.number("limit", 100), _LONGEST_PAGE)
        return Response(store.log_rows(log, entries.order_by("-revision")[:limit]))


class Table(DownloadView):
    @extend_schema(
        operation_id="table",
        tags=["day"],
        parameters=[DATE, AT],
        responses={(200, "text/csv"): str},
    )
    def get(self, request: Request, railway: str, date: str) -> HttpResponse:
        """Every call of the day, for a spreadsheet."""
        return self.download("table.csv", day_table(self.forecast(self.day), get_language()))


class Bulletin(_Reader):
    brief = True

    @extend_schema(
        operation_id="bulletin",
        tags=["day"],
        parameters=[DATE],
        responses={200: described(wire.Bulletin)},
    )
    def get(self, request: Request, railway: str, date: str, source: str) -> Response:
        """Another app's newest warnings, and what its desk shows. `days/` lists the sources."""
        stored = get_object_or_404(self.day.bulletins, source=source)
        return Response(msgspec.Raw(stored.content))
