"""The API behind the notice monitor."""

from typing import Annotated, ClassVar, Literal

import msgspec
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language
from drf_spectacular.utils import OpenApiParameter, extend_schema
from msgspec import Meta, Struct
from rest_framework.request import Request
from rest_framework.response import Response

from notices import alarms, links, store, wire
from notices.actions import receipts
from notices.announcements import Announcement, runs_concerned, suggested
from notices.models import Notice, Receipt
from notices.store import Situation
from notices.table import notice_table
from rescheduling.railway.text import Text
from rescheduling.traffic import store as days
from rescheduling.traffic.api.base import DayView, DownloadView
from rescheduling.traffic.api.schema import DATE, REFUSED, described
from rescheduling.traffic.models import Day
from rescheduling.traffic.reading import Note, convert

_LONGEST_PAGE = 1000
_FILTERS = [
    DATE,
    OpenApiParameter("show", str, enum=["all", "outstanding", "applying"]),
    OpenApiParameter("kind", str, enum=["instruction", "running", "passenger"]),
    OpenApiParameter("find", str, description="Part of a train, a formation or the words."),
]


class _Filters(Struct):
    show: Literal["all", "outstanding", "applying"] = "all"
    kind: Literal["", "instruction", "running", "passenger"] = ""
    find: Note = ""


class Relay(Struct, forbid_unknown_fields=True):
    by: Literal["radio", "station", "telephone"]
    round: Annotated[int, Meta(ge=1)]  # as the sender saw it
    note: Note = ""


def situation(day: Day) -> Situation:
    return Situation(day, days.recent_forecast_of(day), store.terminals_of(day.railway))


def rows(here: Situation, notices: list[Notice]) -> list[wire.NoticeRow]:
    trail = Receipt.objects.select_related("terminal").order_by("pk")
    fetched = here.day.notices.prefetch_related(Prefetch("receipts", trail))
    by_id = fetched.in_bulk([notice.pk for notice in notices])
    return [_row(here, by_id[notice.pk]) for notice in notices if notice.pk in by_id]


def _is_outstanding(notice: Notice) -> bool:
    return not notice.ended and alarms.is_outstanding(notice.kind, notice.step)


def _row(here: Situation, notice: Notice) -> wire.NoticeRow:
    alarm = here.alarm(notice)
    derived = {
        "due": here.due(notice),
        "outstanding": _is_outstanding(notice),
        "alarm": alarms.describe(alarm) if alarm else None,
        "receipts": [
            wire.ReceiptRow(
                *(each.step, each.time, each.stored, each.round, str(each.terminal or "")),
                *(each.person, each.duty, each.task, each.note),
            )
            for each in notice.receipts.all()
        ],
    }
    names = wire.NoticeRow.__struct_fields__
    return wire.NoticeRow(*(derived[n] if n in derived else getattr(notice, n) for n in names))  # type: ignore[arg-type]


def _matching(here: Situation, request: Request) -> list[Notice]:
    """In the monitor's order."""
    filters = convert(request.query_params.dict(), _Filters)
    notices = here.day.notices.filter(event__lt=len(here.forecast.moving))
    if filters.kind:
        notices = notices.filter(kind=filters.kind)
    if filters.show != "all":
        notices = notices.filter(ended="")
    wanted = filters.find.strip().casefold()

    def fits(notice: Notice) -> bool:
        if filters.show == "outstanding" and not _is_outstanding(notice):
            return False
        if not wanted or wanted == str(notice.number):
            return True
        words = notice.wording.words, notice.wording.title
        texts = notice.train, *notice.formations, *(t for w in words for t in (w.en, w.ja))
        return any(wanted in text.casefold() for text in texts)

    def urgency(notice: Notice) -> tuple[int, ...]:
        if _is_outstanding(notice):
            passenger = notice.kind == "passenger"
            return 0, not here.alarm(notice), passenger, here.due(notice), notice.number
        return 1, -notice.number

    return sorted(filter(fits, notices), key=urgency)


class Notices(DayView):
    needs: ClassVar = {"GET": "view"}
    brief = True

    @extend_schema(
        operation_id="notices",
        tags=["notices"],
        parameters=[
            *_FILTERS,
            OpenApiParameter("number", int, description="Only the notice with this number."),
            OpenApiParameter("limit", int, default=200),
        ],
        responses={200: described(wire.NoticeList), 400: REFUSED},
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The day's notices with their receipts. What is outstanding comes first."""
        here, limit = situation(self.day), min(self.number("limit", 200), _LONGEST_PAGE)
        notices = _matching(here, request)
        if number := self.number("number", 0):
            notices = [each for each in notices if each.number == number]
        return Response(wire.NoticeList(len(notices), rows(here, notices[:limit])))


class Table(DownloadView):
    @extend_schema(
        operation_id="notice_table",
        tags=["notices"],
        parameters=_FILTERS,
        responses={(200, "text/csv"): str},
    )
    def get(self, request: Request, railway: str, date: str) -> HttpResponse:
        """The same, for a spreadsheet."""
        here = situation(self.day)
        notices = sorted(_matching(here, request), key=lambda notice: notice.number)
        return self.download("notices.csv", notice_table(rows(here, notices), get_language()))


class Relays(DayView):
    needs: ClassVar = {"POST": "view"}  # and more, which depends on the notice

    @extend_schema(
        operation_id="relay",
        tags=["notices"],
        parameters=[DATE],
        request={"application/json": described(Relay)},
        responses={200: described(wire.NoticeRow), 400: REFUSED, 409: REFUSED},
    )
    def post(self, request: Request, railway: str, date: str, number: int) -> Response:
        """Record that a notice was passed on by radio, by station staff or by telephone.

        It needs the right `relay`. For a changed duty, `crew` will do.
        """
        day, may = self.day, self.membership.may
        of_a_duty = day.notices.filter(number=number, subject="duty")
        if not (may("relay") or (may("crew") and of_a_duty.exists())):
            self.permission_denied(request)
        relay = convert(request.data, Relay)
        notice = get_object_or_404(day.notices, number=number)
        receipts.relay(notice, relay.round, self.author, relay.by, relay.note)
        return Response(rows(situation(day), [notice])[0])


class Suggestions(DayView):
    needs: ClassVar = {"GET": "view"}

    @extend_schema(
        operation_id="announcement_drafts",
        tags=["notices"],
        parameters=[DATE],
        responses={200: described(list[wire.Suggestion])},
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """Passenger information: a draft for each incident, and last a blank for every train."""
        day, found = days.forecast_of(self.day), []
        current = [(n, each) for n, each in day.log.incidents.items() if each.until > day.now]
        for revision, incident in (*reversed(current), (None, None)):
            words = suggested(day, incident) if incident else Text.same("")
            runs = (day.network.movements.runs[run] for run in runs_concerned(day, incident))
            found.append(
                wire.Suggestion(
                    incident.describe(day) if incident else Text("Every train", "全列車"),
                    list(dict.fromkeys(day.working.number(run.first) for run in runs)),
                    msgspec.to_builtins(Announcement(words.en, words.ja, revision)),
                )
            )
        return Response(found)


class LinkFailures(DayView):
    needs: ClassVar = {"GET": "view"}

    @extend_schema(
        operation_id="link_failures",
        tags=["notices"],
        parameters=[DATE],
        responses={200: described(links.LinkFailures)},
    )
    def get(self, request: Request, railway: str, date: str) -> Response:
        """The share of terminals' reports that did not get through, by place, hour and speed."""
        day = self.day
        tallies = map(links.Tally._make, day.link_tallies.values_list(*links.Tally._fields))
        return Response(links.link_failures(days.baseline_of(day).layout, tallies))
