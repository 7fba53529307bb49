"""The register of terminals."""

from typing import Annotated, ClassVar, Literal

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from msgspec import Meta, Struct
from rest_framework.request import Request
from rest_framework.response import Response

from notices import store, wire
from notices.actions import terminals
from notices.models import Terminal
from notices.store import Situation
from rescheduling.railway import access
from rescheduling.railway.text import Text
from rescheduling.traffic import store as days
from rescheduling.traffic.api.base import TrafficView
from rescheduling.traffic.api.schema import REFUSED, described
from rescheduling.traffic.reading import convert

_Name = Annotated[str, Meta(max_length=100, pattern=r"^[^\x00-\x1f]*$")]


class Enrolment(Struct, forbid_unknown_fields=True):
    formation: Annotated[_Name, Meta(min_length=1)]
    kind: Literal["cab", "display"] = "cab"
    end: Literal["A", "B"] = "A"
    name: _Name = ""


_Many = Annotated[list[Enrolment], Meta(max_length=1000)]


class Terminals(TrafficView):
    needs: ClassVar = {"GET": "view", "POST": "practise"}

    @extend_schema(
        operation_id="terminals",
        tags=["terminals"],
        responses={200: described(list[wire.TerminalRow])},
    )
    def get(self, request: Request, railway: str) -> Response:
        """Each terminal in use: what it reports, and what the working timetable expects."""
        enrolled = store.terminals_of(self.railway).exclude(kind=Terminal.Kind.HANDHELD)
        open_days = days.open_days(self.railway)
        situations = [Situation(day, days.forecast_of(day), enrolled) for day in open_days]
        return Response([_row(terminal, situations) for terminal in enrolled])

    @extend_schema(
        operation_id="enrol",
        tags=["terminals"],
        request={"application/json": described(Enrolment | _Many)},
        responses={201: described(wire.Enrolled | list[wire.Enrolled]), 400: REFUSED, 422: REFUSED},
    )
    def post(self, request: Request, railway: str) -> Response:
        """Enrol a terminal, or all of a list. On a live railway, only an administrator may."""
        if not self.railway.simulated:
            access.require(self.author, railway, "administer")
        if not isinstance(request.data, list):
            return Response(self._enrol(convert(request.data, Enrolment)), 201)
        with transaction.atomic():
            return Response([self._enrol(each) for each in convert(request.data, _Many)], 201)

    def _enrol(self, asked: Enrolment) -> wire.Enrolled:
        terminal, token = terminals.enrol(
            self.railway, asked.formation, asked.kind, asked.end, asked.name
        )
        # A browser never sends the fragment, so the token stays out of every log.
        page = f"{reverse(f'notices:{asked.kind}', args=[self.railway.slug])}#{token}"
        return wire.Enrolled(terminal.pk, token, page)


class OneTerminal(TrafficView):
    needs: ClassVar = {"DELETE": "administer"}

    @extend_schema(operation_id="revoke", tags=["terminals"], responses={204: None})
    def delete(self, request: Request, railway: str, terminal: int) -> Response:
        """Revoke a terminal's token. Its socket is closed."""
        terminals.revoke(get_object_or_404(self.railway.terminals, pk=terminal))
        return Response(status=204)


def _row(terminal: Terminal, situations: list[Situation]) -> wire.TerminalRow:
    due, mismatch = "", None
    station = Text.same(terminal.station) if terminal.station else None
    if situations:
        here = store.situation_of(terminal.formation, situations)
        working, where = here.forecast.working, here.where(terminal.formation)
        due, mismatch = working.number(where.call) if where.ahead else "", here.mismatch(terminal)
        if terminal.station in working.layout.station_index:
            station = working.layout.station(terminal.station).name
    return wire.TerminalRow(
        *(terminal.pk, str(terminal), terminal.kind, terminal.formation, terminal.end),
        *(terminal.simulated, terminal.linked, terminal.heard, terminal.train, station),
        *(terminal.duty, terminal.person, terminal.task, due),
        mismatch.words if mismatch else None,
    )
