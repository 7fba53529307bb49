"""Language and theme. Both are cookies, so they hold before sign-in and belong to the screen."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import get_language
from django.views.decorators.http import require_POST

_THEMES = ("dark", "light")
_YEAR = 365 * 24 * 3600


def context(request: HttpRequest) -> dict[str, object]:
    theme = request.COOKIES.get("theme")
    return {
        "theme": theme if theme in _THEMES else _THEMES[0],
        "language": get_language(),
        "demo": settings.DEMO,
    }


@login_not_required
@require_POST
def choose(request: HttpRequest) -> HttpResponse:
    response = HttpResponseRedirect(next_page(request))
    for field, cookie, choices in (
        ("language", settings.LANGUAGE_COOKIE_NAME, dict(settings.LANGUAGES)),
        ("theme", "theme", _THEMES),
    ):
        if (choice := request.POST.get(field, "")) in choices:
            response.set_cookie(cookie, choice, max_age=_YEAR, samesite="Lax")
    return response


def next_page(request: HttpRequest) -> str:
    """Where a form asked to go afterwards, if that is on this site."""
    target = request.POST.get("next", "")
    ours = target.startswith("/") and url_has_allowed_host_and_scheme(target, allowed_hosts=None)
    return target if ours else "/"
