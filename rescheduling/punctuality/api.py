"""The API behind the punctuality page."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

import msgspec
from django.http import HttpResponse
from django.utils.translation import get_language
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.punctuality import actions, showing, store, wire
from rescheduling.punctuality.records import Point
from rescheduling.punctuality.tides import write_records
from rescheduling.railway.roles import Right
from rescheduling.traffic.api.base import FileView, TrafficView
from rescheduling.traffic.api.schema import REFUSED, UPLOAD, described, operation
from rescheduling.traffic.reading import Malformed

_TAG = "punctuality"
_Method = TypeVar("_Method", bound=Callable[..., Any])
_Query = TypeVar("_Query", bound=msgspec.Struct)


def _parameters(*shapes: type[msgspec.Struct]) -> list[OpenApiParameter]:
    fields = (field for shape in shapes for field in msgspec.structs.fields(shape))
    return [
        OpenApiParameter(field.name, msgspec.json.schema(field.type), required=field.required)
        for field in fields
    ]


def _get(name: str, answer: Any, *shapes: type[msgspec.Struct]) -> Callable[[_Method], _Method]:
    return operation(name, _TAG, answer, parameters=_parameters(*shapes), of_a_day=False)


def _table(name: str) -> Callable[[_Method], _Method]:
    return extend_schema(
        operation_id=name,
        tags=[_TAG],
        parameters=_parameters(wire.Selection),
        responses={(200, "text/csv"): str, 400: REFUSED, 422: REFUSED},
    )


class _Reader(TrafficView):
    needs: ClassVar[Mapping[str, Right]] = {"GET": "view"}

    def query(self, shape: type[_Query]) -> _Query:
        try:
            return msgspec.convert(self.request.query_params.dict(), shape, strict=False)
        except msgspec.ValidationError as error:
            raise Malformed("{error}", "{error}", error=error) from None

    @property
    def naming(self) -> showing.Naming:
        return showing.Naming(store.plan_of(self.railway))

    @property
    def point(self) -> Point:
        place = self.query(wire.Place)
        return Point(place.train, place.stop, showing.EVENTS.index(place.event), place.visit)


class Records(TrafficView):
    needs: ClassVar = {"GET": "view", "POST": "dispatch", "DELETE": "dispatch"}
    parser_classes = (MultiPartParser,)

    @_get("records", wire.Overview)
    def get(self, request: Request, railway: str) -> Response:
        """Which days have records, and what has been learned from them."""
        return Response(store.overview(self.railway))

    @extend_schema(
        operation_id="import_records",
        tags=[_TAG],
        request=UPLOAD,
        responses={200: described(wire.Overview), 400: REFUSED},
    )
    def post(self, request: Request, railway: str) -> Response:
        """Add a TIDES `stop_visits` table. It replaces what was imported for the same dates."""
        actions.import_records(self.railway, *self.upload())
        return Response(store.overview(self.railway))

    @_get("forget_records", wire.Overview)
    def delete(self, request: Request, railway: str) -> Response:
        """Remove all imported records."""
        actions.forget(self.railway, "imported")
        actions.learn_soon(self.railway)
        return Response(store.overview(self.railway))


class StopVisits(FileView, _Reader):
    @_table("export_records")
    def get(self, request: Request, railway: str) -> HttpResponse:
        """Whole days, as a TIDES `stop_visits` table."""
        asked = self.query(wire.Selection)
        days, source = (
            store.load(store.selected(self.railway, asked)),
            store.source_of(self.railway, asked.source),
        )
        return self.download(
            f"{source}-stop_visits.csv", write_records(days, self.railway.timezone)
        )


class Scores(_Reader):
    @_get("punctuality", wire.Scores, wire.Selection)
    def get(self, request: Request, railway: str) -> Response:
        """Each point's delay and scores over a period, and their ranking."""
        asked = self.query(wire.Selection)
        keys, source = (
            store.selected(self.railway, asked),
            store.source_of(self.railway, asked.source),
        )
        busiest = max(store.load(keys[-7:]), key=lambda day: len(day.train))
        return Response(
            showing.scores(store.period(keys, asked), asked, source, busiest, self.naming)
        )


class Ranking(FileView, _Reader):
    @_table("export_ranking")
    def get(self, request: Request, railway: str) -> HttpResponse:
        """The whole ranking, for a spreadsheet."""
        asked = self.query(wire.Selection)
        period = store.period(store.selected(self.railway, asked), asked)
        table = showing.ranking_table(period, asked, self.naming, get_language())
        return self.download(f"{store.source_of(self.railway, asked.source)}-ranking.csv", table)


class PointDays(_Reader):
    @_get("point_days", wire.PointDays, wire.Selection, wire.Place)
    def get(self, request: Request, railway: str) -> Response:
        """One point on each day of a period."""
        asked = self.query(wire.Selection)
        days = store.load(store.selected(self.railway, asked))
        return Response(wire.PointDays(list(showing.point_days(days, self.point, asked))))


class PointSpread(_Reader):
    @_get("point_spread", wire.PointSpread, wire.Selection, wire.Place)
    def get(self, request: Request, railway: str) -> Response:
        """How one point's delay spread on the day `last`, or the newest before it."""
        asked = self.query(wire.Selection)
        (day,) = store.load(store.selected(self.railway, asked)[-1:])
        return Response(showing.point_spread(day, self.point, asked, self.naming))
