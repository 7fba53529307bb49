"""The API's views that take GTFS-Realtime, tell of its health, and publish it."""

from collections.abc import Mapping
from typing import IO, Any, ClassVar, cast

from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Struct
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.response import Response

from controlroom.feeds import actions, store
from controlroom.feeds.alerts import Alert
from controlroom.feeds.health import Health
from controlroom.feeds.intake import FeedReceipt
from controlroom.feeds.message import LARGEST, TITLES
from rescheduling.railway.models import Railway
from rescheduling.traffic.api.base import FileView, TrafficView
from rescheduling.traffic.api.schema import REFUSED, described, operation
from rescheduling.traffic.refusal import Conflict

_PROTOBUF = "application/x-protobuf"
_TAG = "live feeds"
_PUBLISHED = ("trip-updates", "alerts")


class FeedsHealth(Struct):
    feeds: list[Health]
    alerts: list[Alert]


class _Bytes(BaseParser):
    media_type = "*/*"  # senders disagree on what to call it

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        context: Mapping[str, Any] | None = None,
    ) -> dict[str, bytes]:
        return {"content": stream.read(LARGEST + 1)}


class Feeds(TrafficView):
    needs: ClassVar = {"GET": "view"}

    @operation("feeds", _TAG, FeedsHealth, of_a_day=False)
    def get(self, request: Request, railway: str) -> Response:
        """How each incoming feed is doing, what its last message left out, and its alerts."""
        feeds, now = store.feeds_of(self.railway), self.railway.now()
        health = [store.health_of(feed, now) for feed in feeds]
        return Response(FeedsHealth(health, store.alerts_of(feeds)))


class Incoming(TrafficView):
    needs: ClassVar = {"POST": "dispatch"}  # a message can cancel and add trains
    parser_classes = (_Bytes,)

    @extend_schema(
        operation_id="send_feed",
        tags=[_TAG],
        parameters=[OpenApiParameter("kind", str, "path", enum=list(TITLES))],
        request={_PROTOBUF: {"type": "string", "format": "binary"}},
        responses={200: described(FeedReceipt)} | dict.fromkeys((400, 409, 422), REFUSED),
    )
    def post(self, request: Request, railway: str, kind: str) -> Response:
        """Send a whole GTFS-Realtime message, plain or gzipped.

        The good parts apply, and the rest are listed. Repeats change nothing.
        """
        if kind not in TITLES:
            raise Http404(f"A feed is one of: {', '.join(TITLES)}.")
        content = cast(dict[str, bytes], request.data).get("content", b"")
        return Response(actions.receive(self.railway, kind, content, self.author))


class Published(FileView):
    def check_permissions(self, request: Request) -> None:
        slug = self.kwargs["railway"]
        live = Railway.objects.filter(slug=slug, simulated=False)
        if request.method in ("GET", "HEAD") and store.is_open(slug) and (found := live.first()):
            self.railway = found
        else:
            super().check_permissions(request)

    @extend_schema(
        operation_id="published_feed",
        tags=[_TAG],
        parameters=[
            OpenApiParameter("kind", str, "path", enum=list(_PUBLISHED)),
            OpenApiParameter("simulated", bool, description="Accept a simulation's trains."),
        ],
        responses={(200, _PROTOBUF): OpenApiTypes.BINARY, 409: REFUSED},
    )
    def get(self, request: Request, railway: str, kind: str) -> HttpResponse:
        """The forecast, or passenger information and incidents, as GTFS-Realtime.

        It needs no token if an administrator has opened it to anyone.
        """
        if kind not in _PUBLISHED:
            raise Http404(f"A published feed is one of: {', '.join(_PUBLISHED)}.")
        if self.railway.simulated and request.query_params.get("simulated") not in ("1", "true"):
            raise Conflict(
                "The railway is simulated, and no passenger should see its trains. "
                "Add ?simulated=true to have them all the same.",
                "この線区はシミュレーション中です。取得するには ?simulated=true を付けてください。",
            )
        actions.require_started(self.railway)
        content = store.published(self.railway, cast(store.Published, kind))
        return HttpResponse(content, _PROTOBUF, headers={"Cache-Control": "private, no-cache"})
