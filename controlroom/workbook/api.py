"""Exporting and importing a whole railway. Neither needs an open day."""

from collections.abc import Callable
from typing import Any, ClassVar

from django.http import HttpResponse
from django.utils.translation import get_language
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from controlroom.commands.options import read_date
from controlroom.workbook import actions, store
from controlroom.workbook.export import Whole
from controlroom.workbook.kinds import ALL_SHEETS
from controlroom.workbook.tods_export import write_tods
from rescheduling.railway.sheets.book import write_folder, write_workbook
from rescheduling.traffic.api.base import FileView, TrafficView
from rescheduling.traffic.api.schema import REFUSED, UPLOAD, described

_TAG, _ZIP = "workbook", "application/zip"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_DATE = OpenApiParameter("date", str, description="YYYY-MM-DD. Default: the newest open day.")


def _export(name: str, kind: str) -> Callable[[Any], Any]:
    answers = {(200, kind): OpenApiTypes.BINARY, 400: REFUSED}
    return extend_schema(operation_id=name, tags=[_TAG], parameters=[_DATE], responses=answers)


class _Export(FileView):
    def whole(self) -> Whole:
        date = read_date(self.request.query_params.get("date"), "date")
        return store.whole_of(self.railway, date or store.usual_date(self.railway))


class Workbook(_Export):
    @_export("export_workbook", _XLSX)
    def get(self, request: Request, railway: str) -> HttpResponse:
        """The whole railway, for Excel."""
        book = self.whole().book(get_language())
        content = write_workbook(book, ALL_SHEETS, get_language())
        return self.download("workbook.xlsx", content, _XLSX)


class Folder(_Export):
    @_export("export_sheets", _ZIP)
    def get(self, request: Request, railway: str) -> HttpResponse:
        """The whole railway, as CSV files."""
        book = self.whole().book(get_language())
        return self.download("workbook.zip", write_folder(book, ALL_SHEETS, get_language()), _ZIP)


class Tods(_Export):
    @_export("export_tods", _ZIP)
    def get(self, request: Request, railway: str) -> HttpResponse:
        """One day as GTFS, with its empty moves, vehicles and duties as TODS."""
        return self.download("tods.zip", write_tods(self.whole()), _ZIP)


class Import(TrafficView):
    needs: ClassVar = {"POST": "administer"}
    parser_classes = (MultiPartParser,)

    @extend_schema(
        operation_id="import_workbook",
        tags=[_TAG],
        request=UPLOAD,
        responses={200: described(actions.Imported), 400: REFUSED},
    )
    def post(self, request: Request, railway: str) -> Response:
        """Import a workbook, a zip of CSV files or one sheet. A refusal has a problem a line."""
        return Response(actions.import_workbook(self.railway, *self.upload()))
