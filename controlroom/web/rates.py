"""How often one caller may ask. The web servers add up their counts in Redis.

A caller is a token or a session once it has proved good, and until then an address, so that making
up tokens wins nothing.
"""

import hashlib
import logging
import math
import time
from collections import Counter
from collections.abc import Callable
from functools import cache
from ipaddress import ip_network
from threading import Lock

import redis
from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from redis.backoff import NoBackoff
from redis.retry import Retry

from controlroom.web import errors
from rescheduling.railway.authentication import bearer_secret

WINDOW = 10  # seconds
PASSWORD_COST = 50  # in requests: checking a password is slow on purpose

_ADDRESS_SHARE = 2  # a whole fleet's terminals may be behind one
_BATCHES = 100  # Redis hears of each hundredth of an allowance, so most callers never reach it
_MOST_PROVED = 20_000
_PATIENCE = 0.25

_Handler = Callable[[HttpRequest], HttpResponseBase]

logger = logging.getLogger(__name__)


class Meter:
    """One web server's counts for the present window."""

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._clock, self._lock, self._window = clock, Lock(), -1
        self._untold: Counter[str] = Counter()
        self._spent: set[str] = set()
        self._redis_down = False

    def wait(self, caller: str, rate: int, cost: int = 1) -> int:
        """Count a request. Returns the seconds that the caller must wait, or 0 to go ahead."""
        window, gone = divmod(self._clock(), WINDOW)
        allowance, rest = rate * WINDOW, math.ceil(WINDOW - gone)
        with self._lock:
            if window != self._window:
                self._window, self._redis_down = int(window), False
                self._untold, self._spent = Counter(), set()
            if not rate or self._redis_down:
                return 0
            if caller in self._spent:
                return rest
            self._untold[caller] += min(cost, allowance)
            if self._untold[caller] * _BATCHES < allowance:
                return 0
            batch, spent = self._untold.pop(caller), self._spent
        if self._add(f"{settings.REDIS_PREFIX}rate:{window:.0f}:{caller}", batch) <= allowance:
            return 0
        spent.add(caller)
        return rest

    def _add(self, key: str, count: int) -> int:
        """The total of all web servers. With no Redis, no one is refused."""
        try:
            steps = _redis(settings.REDIS_URL).pipeline()
            steps.incrby(key, count)
            steps.expire(key, 2 * WINDOW)
            return int(steps.execute()[0])
        except redis.RedisError as error:
            logger.warning("Requests are not being limited: %s", error)
            self._redis_down = True
            return 0


meter = Meter()


def wait_for_address(address: str, cost: int = 1) -> int:
    if ":" in address and "." not in address:  # an IPv6 subscriber has a whole /64
        address = str(ip_network((address, 64), strict=False))
    return meter.wait(address, settings.RATE_LIMIT * _ADDRESS_SHARE, cost)


def limit(get_response: _Handler) -> _Handler:
    """The middleware. It comes before anything that asks the database."""
    proved: set[str] = set()

    def middleware(request: HttpRequest) -> HttpResponseBase:
        credential = _credential(request)
        guessing = request.method == "POST" and request.path in _password_pages()
        cost = PASSWORD_COST if guessing else 1
        if credential in proved:
            seconds = meter.wait(credential, settings.RATE_LIMIT, cost)
        else:
            seconds = wait_for_address(request.META.get("REMOTE_ADDR", ""), cost)
        if seconds:
            return errors.too_many(request, seconds)
        response = get_response(request)
        if response.status_code == 401:
            proved.discard(credential)
        elif credential and credential not in proved and _has_proved(request):
            if len(proved) >= _MOST_PROVED:
                proved.clear()
            proved.add(credential)
        return response

    return middleware


def _credential(request: HttpRequest) -> str:
    secret = _token(request) or request.COOKIES.get(settings.SESSION_COOKIE_NAME)
    return hashlib.sha256(secret.encode()).hexdigest()[:32] if secret else ""


def _token(request: HttpRequest) -> str | None:
    """Only the API looks at one."""
    header = request.META.get("HTTP_AUTHORIZATION", "")
    return bearer_secret(header) if request.path.startswith("/api/") else None


def _has_proved(request: HttpRequest) -> bool:
    """Without asking the database what the view had no need to."""
    if _token(request):
        return getattr(request, "auth", None) is not None
    user = getattr(request, "_cached_user", None)
    return bool(user and user.is_authenticated)


@cache
def _password_pages() -> tuple[str, ...]:
    return reverse("sign-in"), reverse("password")


@cache
def _redis(url: str) -> redis.Redis:
    # One more try, because an idle connection learns of a restart only by failing.
    retry = Retry(NoBackoff(), 1)
    return redis.Redis.from_url(
        url, socket_timeout=_PATIENCE, socket_connect_timeout=_PATIENCE, retry=retry
    )
