"""The API behind the formation monitor and the grid. What they decide goes through `decisions/`."""

from typing import ClassVar

from django.http import HttpResponse
from django.utils.translation import get_language
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic import jobs
from rescheduling.traffic import store as days
from rescheduling.traffic.api.base import DayView, DownloadView
from rescheduling.traffic.api.schema import DATE, REFUSED, operation
from rescheduling.traffic.reading import convert
from rescheduling.traffic.wire import JobRow, Proposal
from rolling_stock import wire
from rolling_stock.actions import ReturnRequest
from rolling_stock.counts import empty_moves
from rolling_stock.fleet import Cell
from rolling_stock.monitor import monitor
from rolling_stock.repairs import repair
from rolling_stock.returning.grid import grid
from rolling_stock.returning.search import RETURN_SECONDS
from rolling_stock.returning.workbook import workbook
from rolling_stock.store import stock_of
from rolling_stock.support import options

_TAG = "rolling stock"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class RepairRequest(Struct, forbid_unknown_fields=True):
    warnings: list[str] | None = None  # ids; all, if left out
    swaps: bool = False  # allow stock to be swapped under passengers


class Edited(Struct, forbid_unknown_fields=True):
    cells: list[list[Cell]] | None = None


class Formations(DayView):
    needs: ClassVar = {"GET": "view"}

    @operation("formations", _TAG, wire.Monitor)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """Each formation's place, trains and inspections; the warnings; and tonight's counts."""
        return self.in_turn(
            lambda: monitor(stock_of(day := self.day, days.recent_forecast_of(day)))
        )


class ChangeSupport(DayView):
    needs: ClassVar = {"GET": "view"}

    @operation(
        "change_support",
        _TAG,
        wire.Options,
        parameters=[
            OpenApiParameter("earlier", int, default=5, description="Minutes before it arrives."),
            OpenApiParameter("later", int, default=30, description="Minutes after."),
        ],
    )
    def get(self, request: Request, railway: str, date: str, call: int) -> Response:
        """The departures from a train's terminus, with the warnings each would cause or clear."""
        window = MINUTE * self.number("earlier", 5), MINUTE * self.number("later", 30)
        return Response(options(stock_of(self.day), call, *window))


class Repairs(DayView):
    needs: ClassVar = {"POST": "maintain"}

    @operation("stock_repairs", _TAG, Proposal, request=RepairRequest)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Propose orders that clear some warnings. Nothing is stored."""
        asked = convert(request.data, RepairRequest)
        return Response(repair(stock_of(self.day), asked.warnings, swaps=asked.swaps))


class EmptyMoves(DayView):
    needs: ClassVar = {"POST": "maintain"}

    @operation("empty_moves", _TAG, Proposal)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Propose empty trains that even out tonight's counts. Nothing is stored."""
        return Response(empty_moves(stock_of(self.day)))


class Roster(DayView):
    needs: ClassVar = {"GET": "view", "POST": "view"}

    @operation("roster", _TAG, wire.Grid)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The coming month's workings, as accepted so far."""
        return Response(grid(stock_of(self.day)))

    @operation("check_roster", _TAG, wire.Grid, request=Edited)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """The same with other cells, and the six checks on them. Nothing is stored."""
        return Response(grid(stock_of(self.day), convert(request.data, Edited).cells))


class RosterWorkbook(DownloadView):
    needs: ClassVar = {"GET": "view", "POST": "view"}

    @extend_schema(
        operation_id="roster_workbook",
        tags=[_TAG],
        parameters=[DATE],
        responses={(200, _XLSX): bytes},
    )
    def get(self, request: Request, railway: str, date: str) -> HttpResponse:
        """The grid as a workbook."""
        return self._workbook(None)

    @extend_schema(
        operation_id="edited_roster_workbook",
        tags=[_TAG],
        parameters=[DATE],
        request={"application/json": {"type": "object"}},
        responses={(200, _XLSX): bytes, 400: REFUSED},
    )
    def post(self, request: Request, railway: str, date: str) -> HttpResponse:
        """The same, with the `cells` that are sent."""
        return self._workbook(convert(request.data, Edited).cells)

    def _workbook(self, cells: list[list[Cell]] | None) -> HttpResponse:
        content = workbook(grid(stock_of(self.day), cells), get_language())
        return self.download("workings.xlsx", content, _XLSX)


class Returns(DayView):
    needs: ClassVar = {"POST": "maintain"}

    @operation("plan_return", _TAG, JobRow, request=ReturnRequest, status=202)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Start a job that proposes the quickest way back to the roster, keeping the pins."""
        asked = convert(request.data, ReturnRequest)
        return Response(
            jobs.start(self.day, self.author, "stock-return", asked, RETURN_SECONDS), 202
        )
