"""Where every process, on any machine, signs in and adds to the counts.

It is kept in Redis, so the counts start again if Redis is emptied. Prometheus allows for that.
"""

import os
import socket
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Literal

import msgspec
import redis

Part = Literal["web", "worker", "solver", "beat"]
Key = tuple[str, ...]
"""A count's name, and then its labels."""

SIGN_IN_SECONDS = 1.0
_ABSENT_AFTER = 6  # seconds without signing in
_PATIENCE = 1.0


class Board:
    def __init__(self, url: str, prefix: str) -> None:
        self._redis = redis.Redis.from_url(
            url, socket_timeout=_PATIENCE, socket_connect_timeout=_PATIENCE, decode_responses=True
        )
        self._prefix = prefix
        self._present, self._counts = f"{prefix}present", f"{prefix}counts"

    def sign_in(self, part: Part, counts: Mapping[Key, float] | None = None) -> None:
        now = self._now()
        with self._redis.pipeline() as batch:
            batch.zadd(self._present, {_signature(part): now})
            batch.zremrangebyscore(self._present, 0, now - _ABSENT_AFTER)
            for key, amount in (counts or {}).items():
                batch.hincrbyfloat(self._counts, msgspec.json.encode(key).decode(), amount)
            batch.execute()

    def sign_out(self, part: Part) -> None:
        self._redis.zrem(self._present, _signature(part))

    def present(self) -> Counter[str]:
        """How many processes of each part have signed in lately."""
        signatures = self._redis.zrangebyscore(self._present, self._now() - _ABSENT_AFTER, "+inf")
        return Counter(str(each).partition(" ")[0] for each in signatures)

    def counts(self) -> dict[Key, float]:
        stored = self._redis.hgetall(self._counts)
        return {msgspec.json.decode(key, type=Key): float(stored[key]) for key in stored}

    def queue_lengths(self, queues: Iterable[str]) -> dict[str, int]:
        return {queue: self._redis.llen(self._prefix + queue) for queue in queues}

    def _now(self) -> float:
        """By the one clock that all machines share."""
        seconds, microseconds = self._redis.time()
        return seconds + microseconds / 1e6


@cache
def board_at(url: str, prefix: str) -> Board:
    return Board(url, prefix)


def _signature(part: Part) -> str:
    return f"{part} {socket.gethostname()} {os.getpid()}"
