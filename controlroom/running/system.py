"""The whole system for the length of a `with` block, for benchmarks and browser tests.

with started("demo", "--at", "08:00") as system:
    headers = {"Authorization": f"Bearer {system.token()}"}
    ...  # requests to system.url
"""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from controlroom.running.children import PYTHON, Child
from controlroom.running.supervisor import READY
from rescheduling.railway.errors import BadInput
from rescheduling.railway.roles import Role

_COMMAND = (*PYTHON, "controlroom")
_PATIENCE = 300


@dataclass(frozen=True)
class System:
    url: str  # such as http://127.0.0.1:41234, with no slash at the end
    folder: Path
    pid: int  # the supervisor's
    environment: Mapping[str, str]
    _log: Path

    @property
    def socket_url(self) -> str:
        return "ws" + self.url.removeprefix("http")

    def output(self) -> str:
        """All that the system has printed so far."""
        return self._log.read_text()

    def token(self, user: Role | str = Role.DISPATCHER) -> str:
        """A new API token for the demo's account with that role, or for the user of that name."""
        name = user.demo_username if isinstance(user, Role) else user
        command = (*_COMMAND, "token", name, "--data", str(self.folder))
        return subprocess.check_output(command, env=self.environment, text=True).strip()


@contextmanager
def started(
    *command: str | Path, folder: Path | None = None, environment: Mapping[str, str] | None = None
) -> Iterator[System]:
    """Run `controlroom COMMAND` on a free loopback port until the block ends.

    The command is `demo` unless given; the demo's railway has the slug `demo`, even with a
    timetable. Data goes in a temporary folder unless `folder` is given. The caller's own database,
    Redis and settings are never used, unless `environment` names them. Nor is the demo's month
    of records simulated, unless it sets CONTROLROOM_DEMO_MONTH to 1.
    """
    theirs = ("CONTROLROOM_", "DATABASE_URL", "REDIS_URL")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
    clean |= {"CONTROLROOM_DEMO_MONTH": "0", **(environment or {})}
    with tempfile.TemporaryDirectory(prefix="controlroom-") as scratch:
        folder, log = folder or Path(scratch) / "data", Path(scratch) / "output"
        name, *options = map(str, command or ["demo"])
        words = (*_COMMAND, name, "--port", "0", "--data", str(folder), *options)
        supervisor = Child("supervisor", words, Path.cwd(), clean)
        try:
            with log.open("ab") as output:
                supervisor.start(stdout=output, stderr=output)
            url = _address(supervisor, log)
            assert supervisor.process
            yield System(url, folder, supervisor.process.pid, clean, log)
        finally:
            supervisor.ask_to_stop()
            supervisor.reap(time.monotonic() + 30)


def _address(supervisor: Child, log: Path) -> str:
    deadline = time.monotonic() + _PATIENCE
    while not (ready := re.search(f"{READY}(http://.+)/\n", log.read_text())):
        if supervisor.exit_code == 2:
            raise BadInput(log.read_text().rpartition("controlroom: ")[2].strip())
        if supervisor.exit_code is not None or time.monotonic() > deadline:
            raise RuntimeError(f"The system did not start:\n{log.read_text()}")
        time.sleep(0.05)
    return ready[1]
