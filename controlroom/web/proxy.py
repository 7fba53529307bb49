"""Whose word is taken for a request's address and scheme: only a named proxy's."""

import logging
from functools import lru_cache
from ipaddress import ip_address
from typing import Any

from django.conf import settings

_FOR, _PROTO = b"x-forwarded-for", b"x-forwarded-proto"

logger = logging.getLogger(__name__)


def behind_proxy(inner: Any) -> Any:
    """An ASGI application that puts the true client in the scope."""

    async def application(scope: dict[str, Any], receive: Any, send: Any) -> Any:
        return await inner(_as_sent(scope) if settings.PROXIES else scope, receive, send)

    return application


def _as_sent(scope: dict[str, Any]) -> dict[str, Any]:
    headers, peer = scope["headers"], scope.get("client")
    if peer and not _is_proxy(peer[0]):  # there is no peer on a Unix socket
        kept = [(name, value) for name, value in headers if name not in (_FOR, _PROTO)]
        if len(kept) < len(headers):
            _warn_of(peer[0])
        return scope | {"headers": kept}
    # Each proxy appends whom it heard from. Whatever comes before that, the client wrote.
    hops = b",".join(value for name, value in headers if name == _FOR).decode("latin1")
    for hop in reversed(hops.split(",")):
        try:
            peer = (str(ip_address(_bare(hop))), 0)
        except ValueError:
            break
        if not _is_proxy(peer[0]):
            break
    return scope | {"client": peer}


def _bare(hop: str) -> str:
    """Without the port or the zone that some proxies add."""
    hop = hop.strip().partition("%")[0]
    if hop.startswith("["):
        return hop[1:].partition("]")[0]
    return hop.partition(":")[0] if hop.count(":") == 1 else hop


def _is_proxy(address: str) -> bool:
    try:
        return any(ip_address(address) in network for network in settings.PROXIES)
    except ValueError:
        return False


@lru_cache(maxsize=256)  # so that each is told of once
def _warn_of(address: str) -> None:
    logger.warning(
        "Forwarding headers from %s are ignored. If it is a proxy, add it to CONTROLROOM_PROXIES",
        address,
    )
