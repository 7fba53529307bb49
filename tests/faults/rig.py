"""A live railway on its own PostgreSQL and Redis, and the means to kill each part."""

import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from controlroom.running.scratch_servers import Server, scratch_postgres, scratch_redis
from controlroom.running.system import System, started
from rescheduling.railway.service_time import HOUR, MINUTE, clock
from tests.railway.feeds import TUESDAY, write_feed

API = "/api/v1/railways/coast/"
STATIONS = "ABCDEFGHIJ"
SECRETS = {
    "database": "first-of-the-passwords",
    "broker": "second-of-the-passwords",
    "CONTROLROOM_ADMIN_PASSWORD": "third-of-the-passwords",
    "CONTROLROOM_SECRET_KEY": "a-long-string-that-signs-cookies-and-names-the-installation",
    "CONTROLROOM_METRICS_TOKEN": "what-prometheus-sends",
}

_COMMANDS = {
    "web server": "controlroom.web.server",
    "worker": "controlroom.worker",
    "solver": "controlroom.solver",
    "beat": "beat",
}


def eventually(question, patience=60):
    deadline = time.monotonic() + patience
    while not (answer := question()):
        assert time.monotonic() < deadline, f"It did not happen in {patience} s"
        time.sleep(0.1)
    return answer


@dataclass
class Rig:
    system: System
    database: Server
    broker: Server
    token: str

    def client(self):
        headers = {"Authorization": f"Bearer {self.token}"}
        return httpx.Client(base_url=self.system.url, headers=headers, trust_env=False, timeout=60)

    def get(self, path, **options):
        with self.client() as client:
            return client.get(path, **options)

    def down(self):
        return self.get("/healthz/all").json()["down"]

    def metrics(self):
        """By name, and then the labels' values in the order of their names."""
        headers = {"Authorization": f"Bearer {SECRETS['CONTROLROOM_METRICS_TOKEN']}"}
        return samples(self.get("/metrics", headers=headers).raise_for_status().text)

    def processes(self, part):
        found = []
        for child in psutil.Process(self.system.pid).children():
            with suppress(psutil.Error):
                if _COMMANDS[part] in child.cmdline():
                    found.append(child)
        return found

    @contextmanager
    def without(self, part, count=None):
        """SIGKILL, and a restart when the block ends."""
        if server := {"database": self.database, "broker": self.broker}.get(part):
            server.kill()
            try:
                yield
            finally:
                server.start()
            return
        supervisor, victims = psutil.Process(self.system.pid), self.processes(part)[:count]
        assert victims
        supervisor.suspend()  # or it would restart them at once
        try:
            for victim in victims:
                victim.kill()
            yield
        finally:
            supervisor.resume()


def samples(text):
    found = {}
    for family in text_string_to_metric_families(text):
        for name, labels, value, *_ in family.samples:
            found[name.removeprefix("controlroom_"), *map(labels.get, sorted(labels))] = value
    return found


@contextmanager
def rigged(folder):
    """With the fullest log, so that any secret which can reach it does."""
    timetable = write_feed(folder / "coast", _trains())
    options = ("--railway", "coast", "--date", str(TUESDAY), "--at", "08:00")
    with scratch_postgres() as database, scratch_redis(SECRETS["broker"]) as broker:
        environment = {
            "DATABASE_URL": database.url.replace("@", f":{SECRETS['database']}@"),
            "REDIS_URL": broker.url,
            "CONTROLROOM_LOG": "DEBUG",
            "CONTROLROOM_FEED_NETWORKS": "127.0.0.1",
            **{name: value for name, value in SECRETS.items() if name.isupper()},
        }
        scale = ("--web-servers", "2", "--workers", "2")
        with started("serve", timetable, *options, *scale, environment=environment) as system:
            yield Rig(system, database, broker, system.token("admin"))
            (folder / "log").write_text(system.output())  # for whoever looks into a failure


def _trains():
    trains = {}
    for slot in range(48):
        for way, stations in enumerate((STATIONS, STATIONS[::-1])):
            start = 8 * HOUR + (30 + 10 * slot) * MINUTE
            calls = (f"{name} {clock(start + 3 * n * MINUTE)}" for n, name in enumerate(stations))
            trains[str(101 + 2 * slot + way)] = ", ".join(calls)
    return trains
