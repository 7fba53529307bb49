"""The API's views that take decisions and reports."""

from typing import Annotated, Any, ClassVar

from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from msgspec import Meta, Struct
from msgspec.structs import replace
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.traffic import actions, store, turns, wire
from rescheduling.traffic.api.base import DayView
from rescheduling.traffic.api.schema import DATE, REFUSED, any_decision, described
from rescheduling.traffic.decide import decide
from rescheduling.traffic.followers import APPRAISERS
from rescheduling.traffic.preview import missing_from, preview
from rescheduling.traffic.reading import convert, read_decision
from rescheduling.traffic.reports import Report
from rescheduling.traffic.warnings import list_warnings

_Decisions = Annotated[list[Any], Meta(min_length=1, max_length=1000)]


class _Question(Struct):
    decisions: _Decisions


class _Request(Struct, forbid_unknown_fields=True):
    revision: Annotated[int, Meta(ge=0)]
    decisions: _Decisions


class _Batch(Struct, forbid_unknown_fields=True):
    reports: Annotated[list[Any], Meta(max_length=20_000)]
    typed: bool = False


def _body(**properties: Any) -> dict[str, Any]:
    required = [name for name, schema in properties.items() if "default" not in schema]
    return {"application/json": {"type": "object", "properties": properties, "required": required}}


_DECISIONS = {"type": "array", "items": any_decision()}
_SEEN = {"type": "integer", "description": "The newest revision of the log that the sender knows."}
_EXAMPLES = [
    OpenApiExample(name, {"revision": 0, "decisions": [decision]}, request_only=True)
    for name, decision in (
        ("An incident", {"kind": "blockage", "a": "Midori", "b": "Kusunoki", "until": "08:40"}),
        ("An order", {"kind": "hold", "call": {"train": "805C", "station": "Otemon"}}),
        ("A withdrawal", {"kind": "withdrawal", "entry": 12}),
    )
]


class Decisions(DayView):
    needs: ClassVar = {"POST": "view"}  # and each decision's own right

    @extend_schema(
        operation_id="decide",
        tags=["orders and incidents"],
        parameters=[DATE, OpenApiParameter("Idempotency-Key", str, "header")],
        request=_body(revision=_SEEN, decisions=_DECISIONS),
        responses=dict.fromkeys((200, 201), described(wire.Stored))
        | dict.fromkeys((400, 409, 422), REFUSED),
        examples=_EXAMPLES,
    )
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Give orders, enter incidents, revise or withdraw them: all of the list, or none.

        The answer is 409 if someone has dealt with the same train or entry since `revision`, and
        422 if it cannot be carried out. A repeat, known by its key or else by being the very same
        request, stores nothing and answers 200.
        """
        asked, day = convert(request.data, _Request), self.day
        key = request.headers.get("Idempotency-Key")
        with turns.order_under_way():
            entries, outcome = actions.submit(
                day, self.author, asked.decisions, seen=asked.revision, key=key
            )
        if outcome is None:
            rows = store.log_rows(store.log_of(day), entries)
            return Response(wire.Stored(entries[-1].revision, rows, []))
        raised = missing_from(list_warnings(outcome.before), list_warnings(outcome.after))
        rows = store.log_rows(outcome.after.log, entries)
        return Response(wire.Stored(entries[-1].revision, rows, raised), 201)


class Previews(DayView):
    needs: ClassVar = {"POST": "preview"}

    @extend_schema(
        operation_id="preview",
        tags=["orders and incidents"],
        parameters=[DATE],
        request=_body(decisions=_DECISIONS),
        responses={200: described(wire.Preview), 400: REFUSED, 422: REFUSED},
        examples=_EXAMPLES,
    )
    def post(self, request: Request, railway: str, date: str) -> Response:
        """What some decisions would do. Nothing is stored."""
        asked, day = convert(request.data, _Question), store.forecast_of(self.day)
        outcome = decide(day, [read_decision(day, each) for each in asked.decisions])
        more = {key: part for each in APPRAISERS for key, part in each(self.day, outcome).items()}
        return Response(replace(preview(outcome), **more))


class Reports(DayView):
    needs: ClassVar = {"POST": "report"}
    brief = True

    @extend_schema(
        operation_id="report",
        tags=["train reports"],
        parameters=[DATE],
        request=_body(
            reports={"type": "array", "items": described(Report)},
            typed={"type": "boolean", "default": False, "description": "A person's correction."},
        ),
        responses={200: described(wire.Receipt), 400: REFUSED},
        examples=[
            OpenApiExample(
                "One report",
                {
                    "train": "801F",
                    "station": "Minatohama",
                    "event": "departure",
                    "time": "08:01:10",
                },
                request_only=True,
            )
        ],
    )
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Report where trains have been: a batch, a bare list of reports, or just one.

        The good ones apply, and the rest are listed. Repeats change nothing.
        """
        body: Any = request.data
        if not (isinstance(body, dict) and "reports" in body):
            body = {"reports": body if isinstance(body, list) else [body]}
        batch = convert(body, _Batch)
        return Response(actions.report(self.day, self.author, batch.reports, typed=batch.typed))
