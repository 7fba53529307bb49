"""The API behind the station desk. A station is in the query, since its id may hold a slash."""

from typing import ClassVar

from django.http import HttpResponse
from django.utils.translation import get_language
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.shunting import actions, store, wire
from rescheduling.shunting.arrangement import Drawing, sketch
from rescheduling.shunting.by_patterns import standing
from rescheduling.shunting.patterns import Patterns
from rescheduling.shunting.posing import pose
from rescheduling.shunting.proposal import EXACT_SECONDS, replan
from rescheduling.shunting.sheets import ListName, write_sheet
from rescheduling.shunting.yard import Yard
from rescheduling.traffic import jobs, turns
from rescheduling.traffic import store as days
from rescheduling.traffic.api.base import DayView, DownloadView
from rescheduling.traffic.api.schema import DATE, REFUSED, UPLOAD, described, operation
from rescheduling.traffic.models import Day
from rescheduling.traffic.reading import convert
from rescheduling.traffic.wire import JobRow

_TAG = "shunting"
_STATION = [OpenApiParameter("station", str, required=True, description="Its id.")]
_SHEET = [DATE, *_STATION, OpenApiParameter("list", str, required=True, enum=["tracks", "routes"])]


class _Sheet(Struct):
    list: ListName


class Stations(DayView):
    needs: ClassVar = {"GET": "view"}

    @operation("shunting_stations", _TAG, list[wire.StationRow])
    def get(self, request: Request, railway: str, date: str) -> Response:
        """Those that have sidings, with the busiest first."""
        baseline = days.baseline_of(self.day)
        stabled = [
            call
            for pair, then in baseline.links.items()
            if then == "stable"
            for call in pair
            if call >= 0
        ]
        places = baseline.calls.station[stabled].tolist()
        rows = [
            wire.StationRow(
                s.id, s.name, sum(not t.siding for t in s.tracks), s.stabling, places.count(n)
            )
            for n, s in enumerate(baseline.plan.stations)
            if s.stabling
        ]
        return Response(sorted(rows, key=lambda row: -row.shunts))


class _OfStation(DayView):
    @property
    def yard(self) -> Yard:
        return self.yard_on(self.day)

    def yard_on(self, day: Day) -> Yard:
        return store.find_yard(day, self.request.query_params.get("station", ""))


def _station_desk(day: Day, yard: Yard) -> wire.StationDesk:
    forecast, patterns = days.recent_forecast_of(day), store.patterns_of(day, yard).patterns
    problem = pose(forecast, yard.station)
    turns.give_way()
    drawing = Drawing(forecast, problem)
    return wire.StationDesk(
        forecast.log.revision,
        forecast.now,
        sketch(forecast.working.baseline, yard),
        drawing.standing(standing(problem)),
        replan(forecast, problem, patterns),
        drawing.closures(),
    )


class StationDesk(_OfStation):
    needs: ClassVar = {"GET": "view", "POST": "shunt"}

    @operation("station_desk", _TAG, wire.StationDesk, parameters=_STATION)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The next two hours as they stand, and what the patterns propose."""
        return self.in_turn(lambda: _station_desk(day := self.day, self.yard_on(day)))

    @operation("search_station", _TAG, JobRow, parameters=_STATION, status=202)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Start a job that looks further than the patterns."""
        station = days.baseline_of(self.day).layout.stations[self.yard.station].id
        return Response(jobs.start(self.day, self.author, "shunting", station, EXACT_SECONDS), 202)


class PatternLists(_OfStation):
    needs: ClassVar = {"GET": "view", "POST": "shunt", "DELETE": "shunt"}

    @operation("station_patterns", _TAG, wire.PatternLists, parameters=_STATION)
    def get(self, request: Request, railway: str, date: str) -> Response:
        return Response(store.patterns_of(self.day, self.yard))

    @operation(
        "save_station_patterns", _TAG, wire.PatternLists, request=Patterns, parameters=_STATION
    )
    def post(self, request: Request, railway: str, date: str) -> Response:
        """They hold for later days too. Each impossible one is refused with its row."""
        actions.save_patterns(self.day, self.yard, convert(request.data, Patterns))
        return self.get(request, railway, date)

    @operation("reset_station_patterns", _TAG, wire.PatternLists, parameters=_STATION)
    def delete(self, request: Request, railway: str, date: str) -> Response:
        """Go back to the derived ones."""
        actions.save_patterns(self.day, self.yard, None)
        return self.get(request, railway, date)


class PatternSheet(_OfStation, DownloadView):
    needs: ClassVar = {"GET": "view", "POST": "shunt"}
    parser_classes = (MultiPartParser,)

    @property
    def name_of_list(self) -> ListName:
        return convert(self.request.query_params.dict(), _Sheet).list

    @extend_schema(
        operation_id="pattern_sheet",
        tags=[_TAG],
        parameters=_SHEET,
        responses={(200, "text/csv"): str},
    )
    def get(self, request: Request, railway: str, date: str) -> HttpResponse:
        name, patterns = self.name_of_list, store.patterns_of(self.day, self.yard).patterns
        return self.download(
            f"patterns-{name}.csv", write_sheet(name, getattr(patterns, name), get_language())
        )

    @extend_schema(
        operation_id="import_pattern_sheet",
        tags=[_TAG],
        parameters=_SHEET,
        request=UPLOAD,
        responses={200: described(wire.PatternLists), 400: REFUSED, 422: REFUSED},
    )
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Replace one list from a CSV file or a workbook's first sheet."""
        actions.import_sheet(self.day, self.yard, self.name_of_list, *self.upload())
        return Response(store.patterns_of(self.day, self.yard))
