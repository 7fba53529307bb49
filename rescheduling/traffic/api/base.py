"""What the API's views share: finding the day, encoding answers, and wording refusals."""

import datetime
from collections.abc import Callable, Hashable, Mapping
from contextlib import nullcontext
from typing import Any, ClassVar

import msgspec
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from rest_framework.exceptions import NotFound
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from rescheduling.railway.access import RailwayView
from rescheduling.railway.errors import BadInput
from rescheduling.railway.japanese import in_both
from rescheduling.railway.models import Railway
from rescheduling.railway.roles import Right
from rescheduling.traffic import store, turns
from rescheduling.traffic.api.schema import Refused
from rescheduling.traffic.followers import FETCHERS
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.models import Day
from rescheduling.traffic.reading import Malformed, read_time
from rescheduling.traffic.refusal import Conflict, Refusal

LARGEST_UPLOAD = 50 << 20


class _Renderer(BaseRenderer):
    media_type, format, charset = "application/json", "json", None

    def render(self, data: Any, *_: Any, **__: Any) -> bytes:
        # DRF's own error messages are a subclass of str.
        return msgspec.json.encode(data, enc_hook=str)


def _drop_data(response: Any) -> None:
    """DRF's answer and view refer to each other, so both outlast the request by minutes."""
    response.data = None


class TrafficView(RailwayView):
    renderer_classes = (_Renderer,)
    brief: ClassVar = False  # whether it is quick, and asked for all the time

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if request.method == "GET" and not self.brief:
            turns.give_way()
        with turns.brief_turn() if self.brief else nullcontext():
            response = super().dispatch(request, *args, **kwargs)
        if isinstance(response, Response):
            response.add_post_render_callback(_drop_data)
        return response

    @property
    def author(self) -> User:
        return self.membership.user

    def upload(self) -> tuple[str, bytes]:
        """The name and the content of the request's `file`."""
        file = self.request.FILES.get("file")
        if file is None or (file.size or 0) > LARGEST_UPLOAD:
            raise Malformed(
                "Send one `file`, of 50 MB at most.", "50 MB以下の `file` を1つ送ってください。"
            )
        return file.name or "the file", file.read()

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, BadInput):
            exc = Malformed("{error}", "{error}", error=in_both(str(exc)))
        if isinstance(exc, Day.DoesNotExist):
            exc = NotFound("That simulation has been reset.")
        if not isinstance(exc, Refusal):
            return super().handle_exception(exc)
        status = 400 if isinstance(exc, Malformed) else 409 if isinstance(exc, Conflict) else 422
        return Response(Refused(exc.reason.in_language(get_language()), exc.reason), status)


class DayView(TrafficView):
    @property
    def day(self) -> Day:
        return find_day(self.railway, self.kwargs["date"])

    def in_turn(self, work: Callable[[], object], *who: Hashable) -> Response:
        """A desk's costly answer. `who` is whatever it depends on besides the address."""
        return Response(turns.shared(turns.DESKS, (self.request.get_full_path(), *who), work))

    def number(self, name: str, default: int) -> int:
        text = self.request.query_params.get(name, str(default))
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise Malformed(
                "`{name}` must be a whole number.", "`{name}` は整数で指定してください。", name=name
            )
        return int(text)

    def forecast(self, day: Day) -> Forecast:
        """As it is now, or as it was at the moment that the request names."""
        at = self.request.query_params.get("at")
        if at is None:
            return store.forecast_of(day)
        return store.look_back(day, read_time(at, 0) if ":" in at else self.number("at", 0))


class FileView(TrafficView):
    needs: ClassVar[Mapping[str, Right]] = {"GET": "view"}

    @property
    def prefix(self) -> str:
        return self.railway.slug

    def download(
        self, name: str, content: bytes, kind: str = "text/csv; charset=utf-8"
    ) -> HttpResponse:
        disposition = content_disposition_header(True, f"{self.prefix}-{name}")
        return HttpResponse(
            content, content_type=kind, headers={"Content-Disposition": disposition}
        )

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A client that asks for CSV alone must not be refused because errors are JSON.
        return super().perform_content_negotiation(request, force=True)


class DownloadView(FileView, DayView):
    @property
    def prefix(self) -> str:
        return f"{self.railway.slug}-{self.day.date}"


def find_day(railway: Railway, date: str) -> Day:
    """`today` is the oldest day that is still open: in the small hours, that is yesterday's."""
    try:
        if date == "today":
            return store.open_days(railway)[0]
        day = store.days_of(railway).get(date=datetime.date.fromisoformat(date))
    except (IndexError, ValueError, Day.DoesNotExist):
        raise Http404(f"This railway has no day {date}. Its open days are under days/.") from None
    for fetch in FETCHERS:
        fetch(day)
    return day
