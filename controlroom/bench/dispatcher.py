"""A dispatcher who works a running system through its API."""

import http.client
import random
import selectors
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import msgspec

from controlroom.running.system import System
from rescheduling.railway.errors import BadInput
from rescheduling.railway.roles import Role
from rescheduling.railway.service_time import MINUTE

_ATTEMPTS = 10  # for each order that is wanted
_KINDS = ("hold", "depart_no_earlier", "retime", "skip_stop", "cancel")


class Given(NamedTuple):
    revision: int
    sent: float  # by `time.perf_counter`, before the request went out


class Client:
    """One connection to a railway's API."""

    def __init__(self, system: System, railway: str, token: str) -> None:
        self.system, self.railway, self._token = system, railway, token
        self.headers = {"Authorization": f"Bearer {token}"}
        self.socket_url = f"{system.socket_url}/ws/{railway}/"
        self._link = http.client.HTTPConnection(system.url.removeprefix("http://"), timeout=60)

    def another(self) -> "Client":
        return Client(self.system, self.railway, self._token)

    def ask(self, path: str, body: object = None) -> tuple[int, Any]:
        status, content = self._send(path, body, {"Content-Type": "application/json"})
        return status, msgspec.json.decode(content or b"null")

    def fetch(self, path: str) -> int:
        """As a browser would, but only the status is read. It is 0 if no answer came."""
        try:
            return self._send(path, None, {"Accept-Encoding": "gzip"})[0]
        except (OSError, http.client.HTTPException):
            self._link.close()
            return 0

    def _send(self, path: str, body: object, headers: dict[str, str]) -> tuple[int, bytes]:
        # The server closes a connection that has been idle.
        if self._link.sock:
            with selectors.DefaultSelector() as selector:
                selector.register(self._link.sock, selectors.EVENT_READ)
                if selector.select(0):
                    self._link.close()
        self._link.request(
            "GET" if body is None else "POST",
            f"/api/v1/railways/{self.railway}/{path}",
            None if body is None else msgspec.json.encode(body),
            self.headers | headers,
        )
        answer = self._link.getresponse()
        return answer.status, answer.read()


class Dispatcher(Client):
    def __init__(
        self, system: System, role: Role = Role.DISPATCHER, railway: str = "demo", token: str = ""
    ) -> None:
        super().__init__(system, railway, token or system.token(role))
        self._revision = 0
        while not self.ask("days/")[1]["days"]:
            time.sleep(0.2)

    def notices(self) -> list[dict[str, Any]]:
        return list(self.ask("days/today/notices/?limit=1000")[1]["notices"])

    def give(self, *decisions: dict[str, Any]) -> Given | None:
        """None if it is refused."""
        sent, body = time.perf_counter(), {"revision": self._revision, "decisions": decisions}
        status, answer = self.ask("days/today/decisions/", body)
        if status == 422:
            return None
        if status != 201:
            raise RuntimeError(f"An order was answered with {status}: {answer}")
        self._revision = answer["revision"]
        return Given(self._revision, sent)

    def enter_blockage(self) -> None:
        """The first of the ready-made incidents, so that orders are timed on a disrupted day."""
        for scenario in self.ask("simulation/")[1]["scenarios"][:1]:
            self.give(*scenario["decisions"])

    def orders(self, count: int, kinds: Sequence[str] = _KINDS) -> Iterator[Given]:
        """A seeded mix of orders and withdrawals, for trains that leave within the hour."""
        day, chance = self.ask("days/today/")[1], random.Random(1)
        calls = [
            ({"train": run["train"], "station": call["station"]}, call["departure"], index == 0)
            for run in day["runs"]
            for index, call in enumerate(run["calls"][:-1])
            if call["stops"] and 5 * MINUTE < call["departure"] - day["now"] < 60 * MINUTE
        ]
        starts = [call for call in calls if call[2]] or calls
        for _ in range(_ATTEMPTS * count if calls else 0):
            kind = chance.choice(kinds)
            call, departure, _ = chance.choice(starts if kind == "cancel" else calls)
            timed = (
                {"time": departure + 2 * MINUTE} if kind in ("depart_no_earlier", "retime") else {}
            )
            given = self.give({"kind": kind, "call": call, **timed})
            while given:
                yield given
                if not (count := count - 1):
                    return
                withdraw = kind != "withdrawal" and chance.random() < 0.5
                kind = "withdrawal"
                given = self.give({"kind": kind, "entry": given.revision}) if withdraw else None
        raise BadInput("Too few trains run from 07:45 to give orders to. Choose another --date")
