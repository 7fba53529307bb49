"""A steady stream of orders, with screens and cabs on real WebSockets, beside the test's thread."""

import asyncio
import json
import threading
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple

import httpx
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from controlroom.bench.dispatcher import Client
from controlroom.bench.notices import enrol_by
from rescheduling.railway.service_time import MINUTE
from tests.faults.rig import API, eventually

_SCREENS = 6
_BETWEEN_ORDERS = 0.5
_ANSWER_LOST = 5  # one order in so many is sent again although it was stored


class Confirmed(NamedTuple):
    revision: int
    when: float


class Screen:
    """As the desk does, it gives up a socket that has gone silent."""

    def __init__(self, client):
        self.client = client
        self.revision = 0  # of the newest forecast that it was sent
        self.ticked = 0.0  # when it last had a heartbeat from a worker

    async def run(self):
        address, headers = self.client.socket_url, self.client.headers
        while True:
            with suppress(OSError, TimeoutError, WebSocketException):
                async with connect(address, additional_headers=headers, proxy=None) as socket:
                    await self._listen(socket)
            await asyncio.sleep(1)

    async def _listen(self, socket):
        heartbeats = 0
        while message := json.loads(await asyncio.wait_for(socket.recv(), 7)):
            if message["type"] == "change":
                self.revision = max(self.revision, message["revision"])
            elif message["type"] == "heartbeat" and (heartbeats := heartbeats + 1) > 1:
                self.ticked = time.monotonic()


class Stream:
    def __init__(self, rig):
        self.rig, client = rig, Client(rig.system, "coast", rig.token)
        eventually(lambda: client.ask("days/")[1]["days"])
        self.fleet = client.ask("days/today/timetable/")[1]["formations"]
        self.cabs = enrol_by(client, len(self.fleet))
        self.screens = [Screen(client) for _ in range(_SCREENS)]
        self.confirmed = []
        self.statuses = set()  # of every answer to an order
        self._orders = _orders(client.ask("days/today/")[1]["runs"])
        self._count = 0

    @contextmanager
    def listening(self):
        stop = threading.Event()

        async def listen():
            tasks = [asyncio.create_task(each.run()) for each in (*self.cabs, *self.screens)]
            while not stop.is_set():
                await asyncio.sleep(0.1)
            assert not any(task.done() for task in tasks)

        with _beside(lambda: asyncio.run(listen()), stop):
            eventually(lambda: all(cab.terminal.board for cab in self.cabs))
            yield self

    def ordering(self, through=None):
        """When its block ends, every order that was sent has been confirmed."""
        stop = threading.Event()

        def keep_ordering():
            with (through or self.rig).client() as client:
                while not stop.wait(_BETWEEN_ORDERS):
                    self._give(client, next(self._orders))

        return _beside(keep_ordering, stop)

    def _give(self, client, decision):
        self._count += 1
        seen = self.confirmed[-1].revision if self.confirmed else 0

        def send():
            with suppress(httpx.TransportError):
                answer = client.post(
                    f"{API}days/today/decisions/",
                    json={"revision": seen, "decisions": [decision]},
                    headers={"Idempotency-Key": f"order-{self._count}"},
                )
                self.statuses.add(answer.status_code)
                return None if answer.is_server_error else answer.raise_for_status().json()

        revision = eventually(send, 120)["revision"]
        self.confirmed.append(Confirmed(revision, time.monotonic()))
        if self._count % _ANSWER_LOST == 0:
            assert eventually(send, 120)["revision"] == revision

    def waits_for(self, since):
        """What has not yet caught up with the first order that was confirmed after that moment."""
        order = next((each for each in self.confirmed if each.when > since), None)
        if order is None:
            return "an order"
        if any(each.revision < order.revision or each.ticked < since for each in self.screens):
            return "screens"
        shown = {each.id for cab in self.cabs for each in cab.terminal.shown}
        # Each order makes one notice, and notices are numbered as they are made.
        numbers = {each.number for cab in self.cabs for each in cab.terminal.shown}
        assert len(shown) == len(numbers)
        return None if numbers >= set(range(1, self.confirmed.index(order) + 2)) else "cabs"


@contextmanager
def _beside(work, stop):
    """Do the work in a thread until the block ends, and raise whatever it raised."""
    errors = []

    def guarded():
        try:
            work()
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=guarded, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        if errors:
            raise errors[0]


def _orders(runs):
    """Each is for another departure, so none replaces another, and each has one notice."""
    for index in range(len(runs[0]["calls"]) - 1):
        for run in runs:
            call = run["calls"][index]
            yield {
                "kind": "depart_no_earlier",
                "call": {"train": run["train"], "station": call["station"]},
                "time": call["departure"] + MINUTE + 5 * index,
            }
