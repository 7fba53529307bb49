"""The doors to a railway: one for pages, one for the API and one for WebSockets.

Each takes the slug from the URL's `railway` argument and asks `roles.RIGHTS`. To someone with no
role on it, a railway does not exist.
"""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ClassVar

from channels.db import database_sync_to_async
from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import AnonymousUser, User
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.translation import get_language
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.views import APIView

from rescheduling.railway.models import Membership, Railway, Token
from rescheduling.railway.roles import Right
from rescheduling.railway.text import say

_View = Callable[..., HttpResponseBase]


def require(user: User | AnonymousUser, slug: str, right: Right) -> Membership:
    """The user's membership, with its railway. Raises Http404 or PermissionDenied."""
    membership = (
        Membership.objects.select_related("railway", "user")
        .filter(user_id=user.pk or 0, user__is_active=True, railway__slug=slug)
        .first()
    )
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


async def socket_membership(scope: Mapping[str, Any], right: Right) -> Membership | None:
    """A socket's membership, or None if it must close.

    Asking again later also notices a lost role, a revoked token or a sign-out.
    """
    membership: Membership | None = await database_sync_to_async(_socket_membership)(scope, right)
    return membership


def _socket_membership(scope: Mapping[str, Any], right: Right) -> Membership | None:
    try:
        membership = require(scope["user"], scope["url_route"]["kwargs"]["railway"], right)
    except (Http404, PermissionDenied):
        return None
    if token := scope.get("token"):
        current = Token.objects.filter(pk=token.pk, revoked=None).exists()
    else:
        sessions = Session.objects.filter(expire_date__gt=timezone.now())
        current = (
            membership.user.password == scope["user"].password
            and sessions.filter(pk=scope["session"].session_key).exists()
        )
    return membership if current else None
