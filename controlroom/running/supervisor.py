"""Starts the whole system, keeps it running, and takes it down."""

import http.client
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import msgspec
import psutil

from controlroom.installation import Installation
from controlroom.running import children, claims
from controlroom.running.children import Child, Scale
from controlroom.running.start import Start

READY = "Controlroom is running at "

_POLL = 0.05
_GRACE = 5  # seconds that a child has to stop in
_STEADY = 30  # a child that lived this long is restarted at once
_LONGEST_WAIT = 3  # short, since a part that has died often is needed no less


class _Ended(Exception):
    def __init__(self, exit_code: int) -> None:
        self.exit_code = exit_code


def run(installation: Installation, start: Start, host: str, port: int, scale: Scale) -> int:
    """Run until told to stop, and return the exit code."""
    signals = _Signals()
    with ExitStack() as stack:
        listener = stack.enter_context(claims.port(host, port))
        stack.enter_context(claims.folder(installation))
        environment = _environment(installation, start, host)
        _say(f"Starting, with data in {installation.folder}")
        try:
            brokers = [children.valkey(installation)] if installation.embeds_valkey else []
            if brokers:
                stack.callback(shutil.rmtree, installation.valkey_socket.parent, ignore_errors=True)
            _launch(brokers, stack)
            welcome = _prepare(environment, start, signals)
            services = children.services(installation, environment, listener, scale)
            _launch(services, stack)
            address, port = listener.getsockname()
            address = "127.0.0.1" if address == "0.0.0.0" else address
            _await_health(address, port, [*brokers, *services], signals)
            print(f"\n{READY}http://{address}:{port}/\n{welcome}Ctrl-C stops it.", flush=True)
            _watch([*brokers, *services], signals)
        except _Ended as ended:
            return ended.exit_code
    return 0


class _Signals:
    """Turns a request to stop into an exception, at a point where no child is half started."""

    def __init__(self) -> None:
        self._received = False
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # Under nohup, hang-ups stay ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._receive)

    def _receive(self, number: int, frame: object) -> None:
        self._received = True

    def pause(self) -> None:
        time.sleep(_POLL)
        if self._received:
            _say("Stopping")
            raise _Ended(0)


def _environment(installation: Installation, start: Start, host: str) -> dict[str, str]:
    hosts = [os.environ.get("CONTROLROOM_ALLOWED_HOSTS", ""), host]
    if host == "0.0.0.0":
        links = [link for card in psutil.net_if_addrs().values() for link in card]
        hosts += [socket.gethostname(), *(x.address for x in links if x.family == socket.AF_INET)]
    # The children compute on small arrays, where a pool of BLAS threads only costs memory.
    defaults = {"OPENBLAS_NUM_THREADS": "1"}
    # glibc would give each request's thread a heap of its own, and never hand them back.
    defaults["MALLOC_ARENA_MAX"] = "2"
    if not os.access(Path(__file__).parent, os.W_OK):
        defaults["NUMBA_CACHE_DIR"] = str(installation.folder / "kernels")
    return {
        **defaults,
        **os.environ,
        "DJANGO_SETTINGS_MODULE": "controlroom.settings",
        "CONTROLROOM_DATA": str(installation.folder),
        "CONTROLROOM_DEMO": "1" if start.demo else "",
        "CONTROLROOM_ALLOWED_HOSTS": " ".join(hosts),
        "CELERY_SKIP_CHECKS": "1",  # they would load every page into the worker
    }


def _launch(group: Sequence[Child], stack: ExitStack) -> None:
    stack.callback(_stop, group)
    for child in group:
        child.start()


def _stop(group: Sequence[Child]) -> None:
    for child in group:
        child.ask_to_stop()
    deadline = time.monotonic() + _GRACE
    for child in group:
        child.reap(deadline)


def _prepare(environment: dict[str, str], start: Start, signals: _Signals) -> str:
    """Returns what to tell the user. A process of its own gives back the memory of an import."""
    child = children.preparation(environment, msgspec.json.encode(start).decode())
    with tempfile.TemporaryFile() as welcome:
        try:
            child.start(stdout=welcome)
            while (code := child.exit_code) is None:
                signals.pause()
        finally:
            child.reap()
        if code < 0:
            _say(f"The preparation {_how_it_ended(code)}")
        if code:
            raise _Ended(max(code, 1))
        welcome.seek(0)
        return welcome.read().decode()


def _await_health(address: str, port: int, everyone: Sequence[Child], signals: _Signals) -> None:
    def ask() -> None:
        while True:
            link = http.client.HTTPConnection(address, port, timeout=60)
            with closing(link), suppress(OSError, http.client.HTTPException):
                link.request("GET", "/healthz", headers={"Host": "localhost"})
                if link.getresponse().status == http.client.OK:
                    return
            time.sleep(2 * _POLL)

    asking = threading.Thread(target=ask, daemon=True)
    asking.start()
    slow: float | None = time.monotonic() + 15
    while asking.is_alive():
        signals.pause()
        for child in everyone:
            if (code := child.exit_code) is not None:
                _say(f"The {child.name} {_how_it_ended(code)} while starting")
                raise _Ended(1)
        if slow and time.monotonic() > slow:
            _say(
                "Still starting. The first start compiles the forecast, and later ones are quicker"
            )
            slow = None


def _watch(everyone: Sequence[Child], signals: _Signals) -> None:
    """Restart whatever dies, waiting longer each time that it dies young."""
    waits = {child.name: 0.0 for child in everyone}
    starts = {child.name: float("-inf") for child in everyone}
    while True:
        signals.pause()
        now = time.monotonic()
        for child in everyone:
            name = child.name
            if (code := child.exit_code) is not None:
                child.reap()
                young = now - starts[name] < _STEADY
                waits[name] = min(2 * waits[name] + 0.5, _LONGEST_WAIT) if young else 0
                starts[name] = now + waits[name]
                _say(f"The {name} {_how_it_ended(code)}; restarting it")
            if child.process is None and now >= starts[name]:
                child.start()


def _how_it_ended(code: int) -> str:
    return f"was ended by signal {-code}" if code < 0 else f"stopped with exit code {code}"


def _say(words: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        print(words, file=sys.stderr, flush=True)
