"""A crew member's part. It never takes a duty's name from the caller, except to practise."""

from typing import ClassVar

from drf_spectacular.utils import extend_schema
from msgspec import Struct
from rest_framework.request import Request
from rest_framework.response import Response

from crew import store, wire
from crew.actions import people
from crew.api.office import TAG
from crew.decisions import DutyId
from crew.models import CrewMember
from crew.warnings import ROLES
from notices import store as notices
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic import store as days
from rescheduling.traffic.api.base import TrafficView, find_day
from rescheduling.traffic.api.schema import REFUSED, described
from rescheduling.traffic.reading import convert
from rescheduling.traffic.refusal import Refusal

_CARRIED = {200: described(wire.Carried), 400: REFUSED, 422: REFUSED}


class Practice(Struct, forbid_unknown_fields=True):
    duty: DutyId


class Key(Struct):
    token: str  # for the terminals' WebSocket


class _Own(TrafficView):
    def member(self) -> CrewMember | None:
        members = self.railway.crew_members.filter(user=self.author, left=False)
        return (members if self.railway.simulated else members.filter(simulated=False)).first()

    def carried(self) -> Response:
        member = self.member()
        own = store.assignment_of(member) if member else None
        name, practice = member.name if member else "", self._practice()
        if own is None:
            return Response(wire.Carried(name, None, None, None, False, *practice))
        crews = store.crews_of(own.day)
        here = notices.Situation(own.day, crews.day, notices.terminals_of(self.railway))
        where = store.whereabouts(crews, here, {own.duty: own})[own.duty]
        place = crews.layout.stations[where.place].name if where.place >= 0 else None
        card, signed_on = (
            store.cards_of(own.day, crews.day).card(own.duty),
            own.signed_on is not None,
        )
        return Response(wire.Carried(name, card, where.status, place, signed_on, *practice))

    def _practice(self) -> tuple[list[tuple[str, Text]], list[tuple[Text, str]]]:
        for day in days.open_days(self.railway)[: self.railway.simulated]:
            layout, now = days.baseline_of(day).layout, day.now()
            choices = [
                (
                    d.id,
                    say(
                        "{id}: {role}, {base}, {on} to {off}",
                        "{id}：{role} {base} {on}〜{off}",
                        id=d.id,
                        role=ROLES[d.task],
                        base=layout.station(d.base).name,
                        on=clock(d.sign_on),
                        off=clock(d.sign_off),
                    ),
                )
                for d in store.roster_of(day).duties
                if d.sign_off > now
            ]
            return choices, [(layout.station(s).name, c) for s, c in store.room_codes(day).items()]
        return [], []


def _no_duty() -> Refusal:
    return Refusal(
        "You have no duty today. Ask the crew office.",
        "本日の行路がありません。当直に確認してください。",
    )


class Handheld(_Own):
    needs: ClassVar = {"GET": "carry", "POST": "carry"}

    @extend_schema(operation_id="my_duty", tags=[TAG], responses=_CARRIED)
    def get(self, request: Request, railway: str) -> Response:
        """The caller's own duty card."""
        return self.carried()

    @extend_schema(
        operation_id="report_myself",
        tags=[TAG],
        request={"application/json": described(people.Word)},
        responses=_CARRIED,
    )
    def post(self, request: Request, railway: str) -> Response:
        """Sign on or off, check in at a crew room or leave it, or report being late or sick."""
        word, member = convert(request.data, people.Word), self.member()
        if not (own := member and store.assignment_of(member)):
            raise _no_duty()
        people.hear(own, word, self.author)
        return self.carried()


class Keys(_Own):
    needs: ClassVar = {"POST": "carry"}

    @extend_schema(
        operation_id="enrol_handheld",
        tags=[TAG],
        request=None,
        responses={201: described(Key), 422: REFUSED},
    )
    def post(self, request: Request, railway: str) -> Response:
        """Make this device a terminal that is told of changes to the caller's duty."""
        if not (member := self.member()):
            raise _no_duty()
        return Response(Key(people.enrol(member)), 201)


class TakeOver(_Own):
    needs: ClassVar = {"POST": "practise"}

    @extend_schema(
        operation_id="take_over_duty",
        tags=[TAG],
        request={"application/json": described(Practice)},
        responses=_CARRIED,
    )
    def post(self, request: Request, railway: str) -> Response:
        """In a simulation, take a duty over from the simulator."""
        duty = convert(request.data, Practice).duty
        people.take_over(find_day(self.railway, "today"), duty, self.author)
        return self.carried()
