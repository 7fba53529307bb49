"""Who may open a WebSocket: a program with a token, or one of our own pages with a session."""

from collections.abc import Sequence
from typing import Any

from channels.auth import AuthMiddlewareStack
from channels.db import database_sync_to_async
from channels.routing import URLRouter
from channels.security.websocket import WebsocketDenier
from django.conf import settings
from django.http.request import split_domain_port, validate_host
from django.urls import URLPattern, re_path

from rescheduling.railway.authentication import bearer_secret, find_token


def guarded(routes: Sequence[URLPattern]) -> Any:
    """An ASGI application for the routes. It puts `user`, and any `token`, in the scope."""
    refuse = WebsocketDenier.as_asgi()
    router = URLRouter([*routes, re_path("", refuse)])
    with_session = AuthMiddlewareStack(router)

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> Any:
        headers = {
            name.decode("latin1"): value.decode("latin1") for name, value in scope["headers"]
        }
        secret = bearer_secret(headers.get("authorization", ""))
        if secret is not None:
            # A browser cannot add this header to a socket, so no other site can be behind it.
            if token := await database_sync_to_async(find_token)(secret):
                return await router(scope | {"user": token.user, "token": token}, receive, send)
        elif _from_our_page(headers.get("origin", ""), headers.get("host", "")):
            return await with_session(scope, receive, send)
        return await refuse(scope, receive, send)

    return application


def _from_our_page(origin: str, host: str) -> bool:
    """Stricter than Channels' own check: another port on this host is another site."""
    if origin in settings.CSRF_TRUSTED_ORIGINS:
        return True
    domain, _ = split_domain_port(host)
    same_site = origin in (f"http://{host}", f"https://{host}")
    return same_site and validate_host(domain, settings.ALLOWED_HOSTS)
