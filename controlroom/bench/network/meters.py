"""The processor time and the memory that each part of an installation uses."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import psutil

from controlroom.bench.network.installing import Installed

_PARTS = {
    "controlroom.web": "web",
    "controlroom.worker": "workers",
    "controlroom.solver": "solver",
}


class Meter:
    def __init__(self, installed: Installed) -> None:
        self._installed = installed

    def processes(self) -> Iterator[tuple[str, psutil.Process]]:
        for name, pid in self._installed.servers.items():
            server = psutil.Process(pid)
            yield from ((name, each) for each in (server, *server.children()))
        supervisor = psutil.Process(self._installed.system.pid)
        for each in (supervisor, *supervisor.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                command = " ".join(each.cmdline())
                yield next((part for word, part in _PARTS.items() if word in command), "rest"), each

    def seconds(self) -> Counter[str]:
        """Of processor time so far, by part. The benchmark's own are those of the `clients`."""
        used: Counter[str] = Counter()
        for part, process in (*self.processes(), ("clients", psutil.Process())):
            with suppress(psutil.NoSuchProcess):
                # A database connection that has closed is counted among its server's children.
                used[part] += sum(process.cpu_times()[: 4 if part == "database" else 2])  # type: ignore[assignment]
        return used

    def megabytes(self) -> int:
        """Of the product's own processes."""
        servers = self._installed.servers
        return megabytes([process for part, process in self.processes() if part not in servers])


def megabytes(processes: list[psutil.Process]) -> int:
    """Shared pages are counted once, where the system can tell."""
    total = 0
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            memory = process.memory_full_info()
            total += getattr(memory, "pss", memory.rss)
    return total // 10**6
