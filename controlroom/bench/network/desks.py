"""Desks that listen as the pages do, and ask for what the pages ask for."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import quote

import msgspec
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from controlroom.bench.dispatcher import Client

Kind = Literal["dispatcher", "station", "depot", "crew", "monitor"]

KINDS: tuple[Kind, ...] = (
    *("dispatcher", "station", "dispatcher", "depot", "dispatcher"),
    *("crew", "dispatcher", "station", "dispatcher", "monitor"),
)

_BACKING_OFF, _LONGEST_GAP = 40, 15  # as in refetch.js


class _Parts(msgspec.Struct):
    logged: int = 0


class Message(msgspec.Struct):
    type: str
    revision: int = 0
    number: int = 0
    source: str = ""
    view: msgspec.Raw = msgspec.Raw(b"null")
    parts: _Parts = msgspec.field(default_factory=_Parts)


_decode = msgspec.json.Decoder(Message).decode


@dataclass
class Answers:
    """What all the desks' requests came to."""

    seconds: list[float] = field(default_factory=list)
    failed: int = 0


class _Refetch:
    """As in the pages: one request at a time, with a gap between them unless it is urgent."""

    def __init__(self, client: Client, path: str, gap: float) -> None:
        self._client, self._path, self._gap = client, f"days/today/{path}", gap
        self._wanted, self._urgent = asyncio.Event(), asyncio.Event()

    def soon(self) -> None:
        self._wanted.set()

    def now(self) -> None:
        self._wanted.set()
        self._urgent.set()

    async def run(self, answers: Answers) -> None:
        while await self._wanted.wait():
            self._wanted.clear()
            self._urgent.clear()
            began = time.perf_counter()
            status = await asyncio.to_thread(self._client.fetch, self._path)
            answers.seconds.append(took := time.perf_counter() - began)
            answers.failed += status != 200
            gap = max(self._gap, min(_BACKING_OFF * took, _LONGEST_GAP))
            with suppress(TimeoutError):
                await asyncio.wait_for(self._urgent.wait(), gap)


class Desk:
    def __init__(self, client: Client, kind: Kind, station: str, *, disrupted: bool) -> None:
        self.client, self.connected = client, asyncio.Event()
        self.changes: list[tuple[int, float]] = []  # each one's revision, and when it came
        self.cycles: list[float] = []  # when each of the crews' bulletins came
        self.gaps = 0  # in the numbers of the changes; a page then fetches a snapshot
        self.reconnections = 0
        self.listeners: list[Callable[[str | bytes], None]] = []
        self._fetchers: list[_Refetch] = []
        self._on: dict[str, list[Callable[[], None]]] = defaultdict(list)
        match kind:
            case "dispatcher":
                self._fetch("log/?limit=100", at_once="logged")
                self._fetch("bulletins/sequencing/", at_once="sequencing view")
                if disrupted:
                    self._fetch("provisional/", at_once="logged")
            case "station":
                self._fetch(f"shunting/?station={quote(station)}", "logged", "change", gap=5)
            case "depot":
                self._fetch("formations/", "logged", "change", gap=5)
            case "crew":
                self._fetch("bulletins/crew/", at_once="crew view")
                self._fetch("duties/", soon="crew", gap=3)
            case "monitor":
                self._fetch("bulletins/notices/", at_once="notices view")
                self._fetch("notices/", at_once="notices")

    def _fetch(self, path: str, at_once: str = "", soon: str = "", gap: float = 0) -> None:
        fetcher = _Refetch(self.client.another(), path, gap)
        self._fetchers.append(fetcher)
        self._on[at_once].append(fetcher.now)
        self._on[soon].append(fetcher.soon)

    async def run(self, answers: Answers) -> None:
        await asyncio.gather(self._stay(), *(each.run(answers) for each in self._fetchers))

    async def _stay(self) -> None:
        while True:
            with suppress(OSError, TimeoutError, WebSocketException):
                await self._listen()
            self.reconnections += 1
            await asyncio.sleep(1)

    async def _listen(self) -> None:
        client, number = self.client, 0
        async with connect(
            client.socket_url, additional_headers=client.headers, max_size=None, proxy=None
        ) as socket:
            async for data in socket:
                moment, message = time.perf_counter(), _decode(data)
                self.connected.set()
                topics = [message.source] if message.type == "bulletin" else [message.type]
                if message.type == "change":
                    self.changes.append((message.revision, moment))
                    self.gaps += bool(number) and message.number > number + 1
                    number = max(number, message.number)
                    topics += ["logged"] * bool(message.parts.logged)
                    for listener in self.listeners:
                        listener(data)
                elif message.type == "bulletin":
                    topics += [f"{message.source} view"] * (bytes(message.view) == b"null")
                    self.cycles += [moment] * (message.source == "crew")
                for react in (each for topic in topics for each in self._on[topic]):
                    react()

    def saw(self, revision: int) -> float | None:
        """When the first forecast that holds an entry came."""
        return next((moment for seen, moment in self.changes if seen >= revision), None)
