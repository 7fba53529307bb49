"""The API behind the passenger screens."""

from typing import ClassVar

from drf_spectacular.utils import extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.passengers import actions, store, wire
from rescheduling.passengers.report import report
from rescheduling.passengers.settings import Settings
from rescheduling.traffic.api.base import DayView
from rescheduling.traffic.api.schema import DATE, REFUSED, UPLOAD, described, operation
from rescheduling.traffic.reading import convert
from rescheduling.traffic.wire import JobRow

_TAG = "passengers"


class Passengers(DayView):
    needs: ClassVar = {"GET": "view"}

    @operation("passengers", _TAG, wire.Passengers)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """Loads, losses, complaints and people waiting, around the present hours."""
        return Response(report(store.appraisal_of(self.day), store.demand_of(self.day).source))


class Provisional(DayView):
    needs: ClassVar = {"GET": "view"}

    @operation("provisional_timetable", _TAG, wire.Offer)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """Holds at platforms and spacing, for the incidents as they stand. Nothing is stored."""
        return Response(store.provisional_of(self.day))


class Connections(DayView):
    needs: ClassVar = {"POST": "dispatch"}

    @operation("choose_connections", _TAG, JobRow, status=202)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Start a job that proposes which connections to hold. Its result is an Offer."""
        return Response(actions.search_connections(self.day, self.author), 202)


class _SetUp(DayView):
    def set_up(self) -> Response:
        _, settings, source = store.demand_of(self.day)
        return Response(wire.Setup(settings, source))


class PassengerSettings(_SetUp):
    needs: ClassVar = {"GET": "view", "POST": "dispatch"}

    @operation("passenger_settings", _TAG, wire.Setup)
    def get(self, request: Request, railway: str, date: str) -> Response:
        return self.set_up()

    @operation("save_passenger_settings", _TAG, wire.Setup, request=Settings)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """They hold for later days too. What is left out takes its default."""
        actions.save_settings(self.day, convert(request.data, Settings))
        return self.set_up()


class Demand(_SetUp):
    needs: ClassVar = {"POST": "dispatch", "DELETE": "dispatch"}
    parser_classes = (MultiPartParser,)

    @extend_schema(
        operation_id="import_demand",
        tags=[_TAG],
        parameters=[DATE],
        request=UPLOAD,
        responses={200: described(wire.Setup), 400: REFUSED},
    )
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Replace the railway's demand with a list or a matrix, as CSV or a workbook."""
        actions.import_demand(self.day, *self.upload())
        return self.set_up()

    @operation("estimate_demand", _TAG, wire.Setup)
    def delete(self, request: Request, railway: str, date: str) -> Response:
        """Go back to the estimate."""
        actions.forget_demand(self.day)
        return self.set_up()
