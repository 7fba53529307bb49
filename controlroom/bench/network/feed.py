"""A railway's train describer: it reports each movement as it falls due, and estimates the next."""

import asyncio
import random
import time
from typing import Any

import msgspec
import numpy as np

from controlroom.bench.dispatcher import Client
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.wire import CallState, Patch

REPORTS_A_SECOND = 10
_BATCHES_A_SECOND = 1
_AHEAD = 10 * MINUTE


class _Change(msgspec.Struct):
    columns: dict[str, Patch]


class Feed:
    """Trains run as forecast, so they obey whatever has been ordered."""

    def __init__(self, client: Client) -> None:
        self._client, self._chance = client, random.Random(client.railway)
        self.accepted = self.refused = 0
        columns = client.ask("days/today/forecast/")[1]["columns"]
        self._columns = {name: np.array(values) for name, values in columns.items()}
        self._planned = client.ask("days/today/timetable/")[1]["planned"]["departure"]
        self._began = client.ask("days/")[1]["days"][0]["now"]
        self._midnight = time.monotonic() - self._began
        self._told: set[tuple[int, str]] = set()

    def follow(self, change: str | bytes) -> None:
        for name, patch in msgspec.json.decode(change, type=_Change).columns.items():
            self._columns[name][patch.calls] = patch.values

    async def run(self) -> None:
        due = time.monotonic() + self._chance.random()
        while True:
            await asyncio.sleep(due - time.monotonic())
            # A feed that has been kept waiting sends all that has come up meanwhile.
            batches = 1 + int((time.monotonic() - due) * _BATCHES_A_SECOND)
            due += batches / _BATCHES_A_SECOND
            reports = self._reports(batches * REPORTS_A_SECOND // _BATCHES_A_SECOND)
            status, receipt = await asyncio.to_thread(
                self._client.ask, "days/today/reports/", reports
            )
            self.accepted += receipt["accepted"] if status == 200 else 0
            self.refused += len(receipt["refused"]) if status == 200 else len(reports)

    def _reports(self, count: int) -> list[dict[str, Any]]:
        now, state = int(time.monotonic() - self._midnight), self._columns["state"]
        leaves = (state & CallState.RUNS > 0) & (state & CallState.HELD == 0)
        arrives = np.roll(state & CallState.RUNS > 0, 1)
        reports = []
        for event, moves in (("arrival", arrives), ("departure", leaves)):
            times = self._columns[event]
            for call in np.flatnonzero(moves & (self._began <= times) & (times <= now)).tolist():
                if (call, event) not in self._told:
                    self._told.add((call, event))
                    reports.append({"call": call, "event": event, "time": times.item(call)})
        times = self._columns["departure"]
        coming = np.flatnonzero(leaves & (now + MINUTE < times) & (times < now + _AHEAD)).tolist()
        for call in self._chance.sample(coming, min(len(coming), max(0, count - len(reports)))):
            expected = self._planned[call] + self._chance.randrange(MINUTE)
            reports.append({"call": call, "event": "departure", "time": expected, "estimate": True})
        return reports
