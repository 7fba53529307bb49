"""The demo's one-click sign-in: an account for each role, with no password."""

import re
from ipaddress import ip_address

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.backends import BaseBackend
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from controlroom.web import errors
from controlroom.web.preferences import next_page
from rescheduling.railway import actions
from rescheduling.railway.models import Railway
from rescheduling.railway.roles import Role

DEMO_SLUG = "demo"

_USERNAMES = {role.value: role.demo_username for role in Role}
_LOCAL_SITE = re.compile(r"(http://)?(localhost|127(\.\d+){3}|\[::1\])(:\d+)?", re.ASCII | re.I)
_PROXY_HEADER = re.compile(r"(x-)?forwarded.*|via|.*-ip", re.I)


class DemoBackend(BaseBackend):
    """Owns the picker's sessions, and honours them only in the demo."""

    def get_user(self, user_id: int) -> User | None:
        return User.objects.filter(pk=user_id, is_active=True).first() if settings.DEMO else None


def open_demo_accounts(railway: Railway) -> None:
    for role in reversed(Role):  # the administrator first, so that the others can step down
        user, _ = User.objects.update_or_create(
            username=_USERNAMES[role],
            defaults={"is_active": True},
            create_defaults={"password": make_password(None)},
        )
        actions.give_role(railway, user, role)


def close_demo_accounts() -> None:
    """Shut out their tokens as well as their sessions."""
    User.objects.filter(username__in=_USERNAMES.values()).update(is_active=False)


@login_not_required
@require_POST
def pick_role(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    if not _is_local(request):
        return errors.not_local(request)
    user = get_object_or_404(User, username=_USERNAMES.get(request.POST.get("role", ""), ""))
    login(request, user, backend=f"{__name__}.{DemoBackend.__name__}")
    return HttpResponseRedirect(next_page(request))


def _is_local(request: HttpRequest) -> bool:
    """A proxy or a tunnel connects from loopback too, so what it leaves in the headers counts."""
    try:
        from_here = ip_address(request.META.get("REMOTE_ADDR", "")).is_loopback
    except ValueError:
        return False
    host = request.get_host()
    to_here = all(map(_LOCAL_SITE.fullmatch, (host, request.headers.get("Origin", host))))
    return from_here and to_here and not any(map(_PROXY_HEADER.fullmatch, request.headers))
