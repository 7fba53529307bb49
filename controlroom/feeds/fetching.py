"""Asking another system for its feed, within a time and a size."""

import asyncio
import logging
import socket
import ssl
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, suppress
from functools import cache
from urllib.request import getproxies, proxy_bypass

import httpx

from controlroom.feeds.message import LARGEST, too_large
from controlroom.feeds.reach import Networks, require_reachable
from rescheduling.traffic.refusal import Refusal

_MOST_REDIRECTS = 5
_LONGEST_PAUSE = 600  # seconds
_TO_CONNECT = 3  # seconds, while a name has another address to try
_HEADERS = {
    "Accept": "application/x-protobuf, application/octet-stream, */*",
    "Accept-Encoding": "gzip",
    "User-Agent": "Controlroom",
}

# It would log each address, and some providers want their key there.
logging.getLogger("httpx").setLevel(logging.WARNING)


def checked_address(address: str) -> httpx.URL:
    try:
        url = httpx.URL(address)
        usable = url.scheme in ("http", "https") and url.host and 0 < (url.port or 80) < 1 << 16
    except (httpx.InvalidURL, ValueError):
        usable = False
    if not usable:
        raise Refusal(
            "The address must begin with http:// or https://, and name a host.",
            "アドレスは http:// か https:// で始め、ホスト名を含めてください。",
        )
    if url.userinfo:
        raise Refusal(
            "Leave the name and password out of the address, and give them as the key.",
            "ユーザー名とパスワードはアドレスに含めず、キーとして指定してください。",
        )
    return url


def may_have_key(given_for: httpx.URL, url: httpx.URL) -> bool:
    """Only the same server may, or its own https side."""
    upgraded = (given_for.scheme, url.scheme, url.port) == ("http", "https", None)
    same = url.port == given_for.port and (url.scheme == given_for.scheme or upgraded)
    return same and url.host == given_for.host


def pause_after(failures: int, interval: int) -> int:
    """Seconds until the next try. Each failure in a row doubles it."""
    return min(interval << min(failures, 10), max(interval, _LONGEST_PAUSE))


def fetch(address: str, key: dict[str, str], seconds: float, opened: Networks) -> bytes:
    """The body as it was sent, perhaps gzipped. A Refusal names neither address nor key."""
    # asyncio.run would wait for a name look-up that has outlasted the time-out.
    loop = asyncio.new_event_loop()
    try:
        return loop.run_until_complete(asyncio.wait_for(_get(address, key, opened), seconds))
    except TimeoutError:
        raise Refusal(
            "There was no whole answer within {n:g} s. Check the server, or allow it longer.",
            "{n:g}秒以内に応答が完了しませんでした。サーバーを確認するか、制限時間を延ばしてください。",
            n=seconds,
        ) from None
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        raise Refusal(
            "The connection failed ({kind}). Check the address, the network and the certificate.",
            "接続に失敗しました（{kind}）。アドレス、ネットワーク、証明書を確認してください。",
            kind=type(error).__name__,
        ) from None
    finally:
        loop.run_until_complete(loop.shutdown_asyncgens())
        loop.close()


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()


async def _get(address: str, key: dict[str, str], opened: Networks) -> bytes:
    first = url = checked_address(address)
    for _ in range(_MOST_REDIRECTS + 1):
        key = key if may_have_key(first, url) else {}
        async with _asking(url, _HEADERS | key, opened) as response:
            if not response.has_redirect_location:
                return await _body(response)
            url = checked_address(str(url.join(response.headers["Location"])))
    raise Refusal(
        "The address redirects over {n} times. Give the final one.",
        "転送が{n}回を超えました。転送先のアドレスを指定してください。",
        n=_MOST_REDIRECTS,
    )


@asynccontextmanager
async def _asking(
    url: httpx.URL, headers: dict[str, str], opened: Networks
) -> AsyncIterator[httpx.Response]:
    proxy = _proxy_for(url)
    async with httpx.AsyncHTTPTransport(verify=_certificates(), proxy=proxy) as transport:
        if proxy:
            with suppress(socket.gaierror):  # perhaps only the proxy can look it up
                await _addresses(url, opened)
            answer = await transport.handle_async_request(
                httpx.Request("GET", url, headers=headers)
            )
        else:
            answer = await _ask_directly(transport, url, headers, await _addresses(url, opened))
        async with aclosing(answer):
            yield answer


async def _ask_directly(
    transport: httpx.AsyncHTTPTransport,
    url: httpx.URL,
    headers: dict[str, str],
    addresses: list[str],
) -> httpx.Response:
    """At the very addresses that were checked: a second look-up might give others."""

    async def ask(address: str, patience: float | None) -> httpx.Response:
        request = httpx.Request(
            "GET",
            url.copy_with(host=address),
            headers=headers | {"Host": url.netloc.decode()},
            extensions={"sni_hostname": url.raw_host.decode(), "timeout": {"connect": patience}},
        )
        return await transport.handle_async_request(request)

    for address in addresses[:-1]:
        with suppress(httpx.ConnectError, httpx.ConnectTimeout):
            return await ask(address, _TO_CONNECT)
    return await ask(addresses[-1], None)


async def _addresses(url: httpx.URL, opened: Networks) -> list[str]:
    look_up = asyncio.get_running_loop().getaddrinfo
    found = await look_up(url.raw_host.decode(), None, type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(each[4][0]) for each in found))
    for address in addresses:
        require_reachable(address, opened)
    return addresses


def _proxy_for(url: httpx.URL) -> str | None:
    proxies = {} if proxy_bypass(url.netloc.decode()) else getproxies()
    proxy = proxies.get(url.scheme) or proxies.get("all")
    return f"http://{proxy}" if proxy and "://" not in proxy else proxy


async def _body(response: httpx.Response) -> bytes:
    if response.status_code != httpx.codes.OK:
        raise Refusal(
            "The server answered {status} {reason}. Check the address and the key.",
            "サーバーの応答は {status} {reason} でした。アドレスとキーを確認してください。",
            status=response.status_code,
            reason=httpx.codes.get_reason_phrase(response.status_code),
        )
    body = bytearray()
    async for chunk in response.aiter_raw():  # the reader unpacks it, within the same limit
        body += chunk
        if len(body) > LARGEST:
            raise too_large()
    return bytes(body)
