"""What only one running system may have: its port and its data folder."""

import errno
import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from controlroom.installation import Installation
from rescheduling.railway.errors import BadInput


@contextmanager
def folder(installation: Installation) -> Iterator[None]:
    """The kernel drops this lock with its process, so a crash leaves nothing to clear."""
    with (installation.folder / "lock").open("a+") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            raise BadInput(
                f"Controlroom is already running on {installation.folder}, as process "
                f"{lock.read()}. Stop it, or choose another folder with --data"
            ) from None
        lock.truncate(0)
        lock.write(str(os.getpid()))
        lock.flush()
        yield


def port(host: str, number: int) -> socket.socket:
    """Listen on behalf of the web server, so that requests wait while it restarts."""
    try:
        address = socket.gethostbyname(host)
        listener = socket.create_server((address, number), backlog=1024)
        # Connections inherit this. Without it, a short message can wait 40 ms for the one before.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    except (socket.gaierror, UnicodeError):
        reason = "it is not an IPv4 address or a known name"
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise BadInput(
                f"Port {number} is taken by {_holder(number)}. "
                "Stop that, or choose another port with --port"
            ) from None
        if error.errno == errno.EACCES:
            raise BadInput(
                f"You may not listen on port {number}. Choose one above 1023 with --port"
            ) from None
        reason = os.strerror(error.errno or 0).lower()
    raise BadInput(f"Cannot listen on {host}: {reason}. Choose another with --host")


def _holder(number: int) -> str:
    with suppress(psutil.Error):
        for link in psutil.net_connections("tcp"):
            if link.status == psutil.CONN_LISTEN and link.laddr[1:2] == (number,) and link.pid:
                return f"{psutil.Process(link.pid).name()} (process {link.pid})"
    return "another program"
