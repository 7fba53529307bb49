"""A PostgreSQL and a Redis that last for a `with` block, for benchmarks and fault tests."""

import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg
import redis

from controlroom.running.children import Child, valkey_at
from rescheduling.railway.errors import BadInput

_PATIENCE = 60


@dataclass(frozen=True)
class Server:
    """It listens only on a socket in a private folder."""

    url: str
    child: Child
    _ask: Callable[[], object]

    def start(self) -> None:
        """Returns once it answers."""
        deadline = time.monotonic() + _PATIENCE
        while True:
            # PostgreSQL refuses to start until the processes of a killed run are gone.
            if self.child.process is None or self.child.exit_code is not None:
                self.child.reap()
                self.child.start(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            try:
                self._ask()
                return
            except (psycopg.OperationalError, redis.ConnectionError):
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.05)

    def kill(self) -> None:
        """With no warning, as a power cut would."""
        self.child.kill()


def postgres_programs() -> Path | None:
    """The folder of `initdb` and `postgres`, which Debian keeps off the PATH."""
    debian = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    found = shutil.which("initdb") or max(debian, default=None)
    return Path(found).resolve().parent if found else None


@contextmanager
def scratch_postgres() -> Iterator[Server]:
    programs = postgres_programs()
    if programs is None:
        raise BadInput("This needs PostgreSQL's server. Install it, or put `initdb` on the PATH")
    user = "nobody" if os.getuid() == 0 else None  # it will not run as root
    with tempfile.TemporaryDirectory(prefix="controlroom-", dir="/tmp") as name:
        folder, data = Path(name), f"{name}/data"
        if user:
            os.chown(folder, pwd.getpwnam(user).pw_uid, -1)
        options = ("--username=controlroom", "--auth=trust", "--encoding=UTF8", "--locale=C")
        initdb = (programs / "initdb", "--no-sync", *options, data)
        subprocess.run(initdb, cwd=folder, user=user, check=True, capture_output=True)
        command = (str(programs / "postgres"), "-D", data, "-k", name, "-h", "")
        url = f"postgresql://controlroom@/postgres?host={name}"
        child = Child("database", command, folder, user=user)
        server = Server(url, child, lambda: psycopg.connect(url).close())
        try:
            server.start()
            yield server
        finally:
            if child.process:
                child.process.send_signal(signal.SIGQUIT)  # which still frees its shared memory
            child.reap(time.monotonic() + 10)


@contextmanager
def scratch_redis(password: str = "") -> Iterator[Server]:
    """It keeps nothing on disk, so it comes back empty."""
    with tempfile.TemporaryDirectory(prefix="controlroom-", dir="/tmp") as name:
        address = Path(name) / "redis.sock"
        url = f"unix://:{password}@{address}" if password else f"unix://{address}"
        server = Server(url, valkey_at(address, password), redis.Redis.from_url(url).ping)
        try:
            server.start()
            yield server
        finally:
            server.child.reap()
