"""An installation of many railways, on a PostgreSQL and a Redis of its own."""

import multiprocessing
import os
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from controlroom.bench.subject import Subject
from controlroom.installation import Installation
from controlroom.running.scratch_servers import scratch_postgres, scratch_redis
from controlroom.running.system import System, started
from rescheduling.railway.roles import Role
from rescheduling.railway.service_time import to_instant

DESKS, TERMINALS = 20, 100  # on each railway
_PROCESSES = ("--web-servers=2", "--workers=2")


@dataclass(frozen=True)
class Staff:
    """The tokens of one railway's people. Each desk has an account of its own."""

    railway: str
    administrator: str
    feed: str
    desks: list[str]


@dataclass(frozen=True)
class Installed:
    system: System
    staff: list[Staff]
    servers: dict[str, int]  # the process ids of the database and the broker


@contextmanager
def installed(subject: Subject, at: int, *, simulated: bool) -> Iterator[Installed]:
    """Every railway runs the subject's timetable, from that time of day."""
    with (
        scratch_postgres() as database,
        scratch_redis() as broker,
        tempfile.TemporaryDirectory(prefix="controlroom-") as name,
    ):
        folder, environment = Path(name), {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        # Django's settings are read once, so they are kept out of the caller's process.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as helper:
            staff = helper.submit(_store, subject, folder, environment, at, simulated).result()
        command = ("serve", *_PROCESSES, *([f"--at={at // 3600}:{at // 60 % 60:02}"] * simulated))
        options = ["--simulate"] * simulated
        with started(*command, *options, folder=folder, environment=environment) as system:
            children = {"database": database.child.process, "broker": broker.child.process}
            yield Installed(system, staff, {name: c.pid for name, c in children.items() if c})


def _store(
    subject: Subject, folder: Path, environment: dict[str, str], at: int, simulated: bool
) -> list[Staff]:
    from controlroom.running.database import open_database

    os.environ.update(environment)
    open_database(Installation.at(folder))

    from django.contrib.auth.models import User

    from rescheduling.railway import actions
    from rescheduling.railway.models import Railway
    from rescheduling.traffic.actions import roll_over

    def token(railway: Railway, name: str, role: Role) -> str:
        user = User.objects.create_user(f"{railway.slug}-{name}")
        actions.give_role(railway, user, role)
        return actions.make_token(user, "benchmark")

    if subject.timetable:
        choice = {"routes": tuple(subject.routes), "diagram": subject.diagram}
        first = actions.import_timetable("line-1", subject.timetable, date=subject.date, **choice)  # type: ignore[arg-type]
    else:
        first = actions.add_built_in("line-1", subject.plan())
    copies = (actions.copy_railway(first.railway, f"line-{n + 1}") for n in range(subject.railways))
    railways, staff = list(copies), []
    start = to_instant(at, first.plans.earliest("pk").date, first.railway.timezone)
    for railway in railways:
        if simulated:
            actions.simulate(railway, start)
        else:
            actions.go_live(railway, start)
            roll_over(railway)
        desks = [token(railway, f"desk-{n}", Role.DISPATCHER) for n in range(DESKS)]
        administrator = token(railway, "administrator", Role.ADMINISTRATOR)
        feed = token(railway, "feed", Role.STATION)
        staff.append(Staff(railway.slug, administrator, feed, desks))
    return staff
