"""The crew office's part. What it decides goes through `decisions/`."""

from typing import Annotated, ClassVar

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from msgspec import Meta, Struct
from rest_framework.request import Request
from rest_framework.response import Response

from crew import store, wire
from crew.actions import cycle, people
from crew.decisions import DutyId, NewLegs
from crew.models import CrewMember
from crew.repairs import REPAIR_SECONDS, Repair, moved, within
from crew.rows import draft
from rescheduling.traffic.api.base import DayView, TrafficView
from rescheduling.traffic.api.schema import REFUSED, described, operation
from rescheduling.traffic.decision import CallId
from rescheduling.traffic.reading import convert

TAG = "crews"
_WarningIds = Annotated[
    list[Annotated[str, Meta(max_length=200, pattern=r"^[^\x00\ud800-\udfff]*$")]],
    Meta(max_length=2000),
]


class Move(Struct, forbid_unknown_fields=True):
    """The work on one train between two calls goes to a duty, from whichever had it."""

    first: CallId
    last: CallId
    to: DutyId


class DraftRequest(Struct, forbid_unknown_fields=True):
    pinned: list[NewLegs] = []  # changes that are kept as they are
    kept: Annotated[list[DutyId], Meta(max_length=2000)] = []  # duties that are not to change
    move: Move | None = None  # it is made first, and its duties are pinned too
    warnings: _WarningIds | None = None  # those to repair; all, if left out


class Seen(Struct, forbid_unknown_fields=True):
    warnings: _WarningIds


class Given(Struct, forbid_unknown_fields=True):
    duty: DutyId
    person: Annotated[int, Meta(ge=0, lt=2**31)] | None


class Duties(DayView):
    needs: ClassVar = {"GET": "view"}

    @operation("duties", TAG, wire.Desk)
    def get(self, request: Request, railway: str, date: str) -> Response:
        """Every duty with its legs, its person, where they are, and what they have been told."""
        private = self.membership.may("crew")
        return self.in_turn(lambda: store.desk(self.day, private=private), private)


class Drafts(DayView):
    needs: ClassVar = {"POST": "crew"}

    @operation("crew_draft", TAG, wire.Draft, request=DraftRequest)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Move a leg, repair some warnings, or both, and check the result. Nothing is stored."""
        asked, logged = convert(request.data, DraftRequest), store.crews_of(self.day)
        pins = [*(NewLegs(name, logged.duty(name).legs) for name in asked.kept), *asked.pinned]
        crews = logged.with_draft(pins) if pins else logged
        if move := asked.move:
            crews = crews.with_draft(moved(crews, move.to, move.first, move.last))
        return Response(draft(logged, Repair(crews, within(REPAIR_SECONDS), asked.warnings)))


class SeenWarnings(DayView):
    needs: ClassVar = {"POST": "crew"}

    @operation("see_crew_warnings", TAG, Seen, request=Seen)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Mark warnings as seen. The mark lasts as long as the warning."""
        seen = convert(request.data, Seen)
        cycle.mark_seen(self.day, seen.warnings, self.author)
        return Response(seen)


class Assignments(DayView):
    needs: ClassVar = {"POST": "crew"}

    @operation("assign_duty", TAG, Given, request=Given)
    def post(self, request: Request, railway: str, date: str) -> Response:
        """Put a person on a duty, or take them off it."""
        given, members = convert(request.data, Given), self.railway.crew_members
        member = (
            None
            if given.person is None
            else get_object_or_404(members, pk=given.person, left=False)
        )
        people.assign(self.day, given.duty, member)
        return Response(given)


_DETAILS = {"application/json": described(people.Details)}
_SAVED = {200: described(wire.Person), 400: REFUSED, 422: REFUSED}


class Members(TrafficView):
    needs: ClassVar = {"GET": "crew", "POST": "crew"}

    @extend_schema(
        operation_id="crew_members", tags=[TAG], responses={200: described(list[wire.Person])}
    )
    def get(self, request: Request, railway: str) -> Response:
        return Response([store.person(each) for each in store.members_of(self.railway)])

    @extend_schema(operation_id="add_crew_member", tags=[TAG], request=_DETAILS, responses=_SAVED)
    def post(self, request: Request, railway: str) -> Response:
        """Add a driver or a conductor. Days that open from now on give them duties."""
        details = convert(request.data, people.Details)
        return Response(store.person(people.save_member(CrewMember(railway=self.railway), details)))


class OneMember(TrafficView):
    needs: ClassVar = {"POST": "crew", "DELETE": "crew"}

    @extend_schema(
        operation_id="change_crew_member", tags=[TAG], request=_DETAILS, responses=_SAVED
    )
    def post(self, request: Request, railway: str, member: int) -> Response:
        details = convert(request.data, people.Details)
        return Response(store.person(people.save_member(self._member(member), details)))

    @extend_schema(operation_id="remove_crew_member", tags=[TAG], responses={204: None})
    def delete(self, request: Request, railway: str, member: int) -> Response:
        people.remove_member(self._member(member))
        return Response(status=204)

    def _member(self, pk: int) -> CrewMember:
        return get_object_or_404(self.railway.crew_members, pk=pk, left=False)
