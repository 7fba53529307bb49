"""Small guards that every request passes."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.sessions.middleware import SessionMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from controlroom.web import errors

_Handler = Callable[[HttpRequest], HttpResponseBase]

_POLICY = "; ".join(
    [
        "default-src 'self'",
        "script-src 'self'",
        # Plotly writes styles inline, and draws the pictures that it exports through these URLs.
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
)


def content_security_policy(get_response: _Handler) -> _Handler:
    """Nothing from elsewhere, and no script but our own files."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        return response

    return middleware


def storable_address(get_response: _Handler) -> _Handler:
    """PostgreSQL cannot so much as look for text that holds a NUL."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        query = request.META.get("QUERY_STRING", "")
        if "%00" in query or "\0" in query + request.path:
            return errors.unstorable(request)
        return get_response(request)

    return middleware


class Sessions(SessionMiddleware):
    """Deletes the cookie only in answer to the request that ends the session.

    Django deletes any cookie that it does not know. But another tab's request may have set out with
    the old one just before a sign-in, and its answer would then delete the new one.
    """

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        response = super().process_response(request, response)
        if not request.session.modified:
            response.cookies.pop(settings.SESSION_COOKIE_NAME, None)
        return response
