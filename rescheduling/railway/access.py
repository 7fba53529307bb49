"""The doors to a railway: one for pages, one for the API and one for WebSockets.

Each takes the slug from the URL's `railway` argument and asks `roles.RIGHTS`. To someone with no
role on it, a railway does not exist.
"""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ClassVar, NamedTuple

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import get_language
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.views import APIView

from rescheduling.railway.models import Membership, Railway, Token
from rescheduling.railway.prepared import prepared
from rescheduling.railway.roles import RIGHTS, Right
from rescheduling.railway.text import say

_View = Callable[..., HttpResponseBase]


def require(user: User | AnonymousUser, slug: str, right: Right) -> Membership:
    """The user's membership, with its railway. Raises Http404 or PermissionDenied."""
    membership = next(iter(_memberships(user.pk or 0, slug)), None)
    if membership is None:
        raise Http404("There is no such railway, or you have no role on it.")
    if not membership.may(right):
        reason = say(
            "Your role on {railway} ({role}) does not allow this.",
            "{railway}でのあなたの役割（{role}）では、この操作はできません。",
            railway=membership.railway.name,
            role=membership.role_name,
        )
        raise PermissionDenied(reason.in_language(get_language()))
    return membership


@prepared
def _memberships(user: int, slug: str) -> QuerySet[Membership]:
    active = Membership.objects.select_related("railway", "user").filter(user__is_active=True)
    return active.filter(user_id=user, railway__slug=slug).order_by()


def page(right: Right) -> Callable[[_View], _View]:
    """Guard a page. The view is called with the membership in place of the slug."""

    def decorate(view: _View) -> _View:
        @login_required
        @wraps(view)
        def guarded(request: HttpRequest, railway: str, **arguments: Any) -> HttpResponseBase:
            return view(request, require(request.user, railway, right), **arguments)

        return guarded

    return decorate


class RailwayView(APIView):
    """An API view of one railway. `needs` gives the right for each method; the rest are shut."""

    permission_classes = (IsAuthenticated,)
    needs: ClassVar[Mapping[str, Right]] = {}
    membership: Membership
    railway: Railway

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        method = "GET" if request.method == "HEAD" else str(request.method)
        if method not in self.needs:
            self.http_method_not_allowed(request)
        self.membership = require(request.user, self.kwargs["railway"], self.needs[method])
        self.railway = self.membership.railway


class SocketPass(NamedTuple):
    """What let a socket in. It stays open for as long as all of this holds."""

    membership: int
    right: Right
    token: int | None
    session: str | None
    password: str  # the hash at the time: a new one ends a session, but not a token


def admit(scope: Mapping[str, Any], right: Right) -> tuple[Membership, SocketPass] | None:
    """None if the socket must close."""
    user, token = scope["user"], scope.get("token")
    try:
        membership = require(user, scope["url_route"]["kwargs"]["railway"], right)
    except (Http404, PermissionDenied):
        return None
    key, session = (token.pk, None) if token else (None, scope["session"].session_key)
    return membership, SocketPass(membership.pk, right, key, session, user.password)


def still_good(passes: set[SocketPass]) -> set[SocketPass]:
    """In three queries at most, however many there are."""
    members = Membership.objects.filter(pk__in={p.membership for p in passes}, user__is_active=True)
    tokens = Token.objects.filter(pk__in={p.token for p in passes if p.token}, revoked=None)
    sessions = Session.objects.filter(
        pk__in={p.session for p in passes if p.session}, expire_date__gt=timezone.now()
    )
    people = {pk: rest for pk, *rest in members.values_list("pk", "role", "user__password")}
    current = {*tokens.values_list("pk", flat=True), *sessions.values_list("pk", flat=True)}

    def holds(held: SocketPass) -> bool:
        role, password = people.get(held.membership, ("", ""))
        shown = held.token or (password == held.password and held.session)
        return role in RIGHTS[held.right] and shown in current

    return set(filter(holds, passes))
