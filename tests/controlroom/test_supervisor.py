"""The whole system, started as a user starts it, and then broken."""

import json
import os
import re
import signal
import socket
import stat
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
from websockets.sync.client import connect

from controlroom.installation import Installation
from controlroom.running.children import Child
from controlroom.running.system import started
from rescheduling.railway.errors import BadInput

PARTS = {
    "web server": "controlroom.web.server",
    "worker": "controlroom.worker",
    "solver": "controlroom.solver",
    "beat": " beat",
    "broker": "valkey",
}


@pytest.fixture(scope="module")
def demo():
    with started("demo") as system:
        yield system


@pytest.fixture(scope="module")
def signed(demo):
    return {"Authorization": f"Bearer {demo.token()}"}


def screen(system, headers):
    return connect(f"{system.socket_url}/ws/demo/", additional_headers=headers, proxy=None)


def trains_run_on(link):
    """Whether heartbeats show the day at three times, which takes every part of the system."""
    times = set()

    def hear():
        times.update(day["now"] for day in json.loads(link.recv(timeout=1)).get("days", []))
        return len(times) >= 3

    return eventually(hear)


def get(system, path, **headers):
    with build_opener(ProxyHandler({})).open(
        Request(system.url + path, None, headers), None, 60
    ) as a:
        return a.read().decode()


def eventually(question):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline:
        with suppress(OSError, psutil.Error):
            if answer := question():
                return answer
        time.sleep(0.1)
    return None


def part(system, name):
    found = (
        child
        for child in psutil.Process(system.pid).children()
        if PARTS[name] in " ".join([child.name(), *child.cmdline()])
    )
    return next(found, None)


def all_gone(processes):
    return not any(p.is_running() and p.status() != psutil.STATUS_ZOMBIE for p in processes)


def test_the_demo_opens_in_the_morning_peak(demo, signed):
    [railway] = json.loads(get(demo, "/api/v1/railways/", **signed))
    assert (railway["slug"], railway["simulated"], railway["speed"]) == ("demo", True, 1)
    assert "07:45 Asia/Tokyo" in demo.output()
    assert "Traceback" not in demo.output()


def test_only_the_web_is_on_the_network_and_only_on_loopback(demo):
    everyone = psutil.Process(demo.pid).children()
    links = [link for child in everyone for link in child.net_connections("inet")]
    listening = {link.laddr for link in links if link.status == psutil.CONN_LISTEN}
    assert [f"http://{ip}:{port}" for ip, port in listening] == [demo.url]
    assert demo.url.startswith("http://127.0.0.1:")
    for private in (
        demo.folder,
        demo.folder / "secret-key",
        Installation(demo.folder).valkey_socket,
    ):
        assert stat.S_IMODE(private.stat().st_mode) & 0o077 == 0


def test_a_data_folder_serves_one_system_at_a_time(demo):
    refusal = pytest.raises(BadInput, match=f"already running .* as process {demo.pid}")
    with refusal, started("demo", folder=demo.folder):
        pass
    assert json.loads(get(demo, "/healthz"))["ok"]


@pytest.mark.parametrize("name", PARTS)
def test_a_dead_child_is_restarted_and_the_trains_run_on(demo, signed, name):
    victim = part(demo, name)
    victim.kill()
    assert eventually(lambda: part(demo, name) not in (None, victim))
    assert eventually(lambda: json.loads(get(demo, "/healthz"))["ok"])
    assert f"The {name} was ended by signal 9; restarting it" in demo.output()
    with screen(demo, signed) as link:
        assert trains_run_on(link)


def test_an_open_screen_outlasts_the_broker(demo, signed):
    with screen(demo, signed) as link:
        assert trains_run_on(link)
        victim = part(demo, "broker")
        victim.kill()
        assert eventually(lambda: part(demo, "broker") not in (None, victim))
        assert trains_run_on(link)


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as ours:
        port = ours.getsockname()[1]
        refusal = pytest.raises(BadInput, match=f"Port {port} is taken by .*process {os.getpid()}")
        with refusal, started("demo", "--port", str(port)):
            pass


def test_a_broker_or_database_that_does_not_answer_is_named(tmp_path):
    for name, url, words in [
        ("REDIS_URL", f"unix://{tmp_path}/none", "The server in REDIS_URL does not answer"),
        ("REDIS_URL", "nonsense", "REDIS_URL must start with"),
        ("DATABASE_URL", f"postgresql:///rail?host={tmp_path}", "database rail cannot be opened"),
        ("DATABASE_URL", "nonsense", "DATABASE_URL must start with"),
    ]:
        with pytest.raises(BadInput, match=words), started(environment={name: url}):
            pass


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "SIGKILL"])
def test_no_process_outlives_the_supervisor(ending):
    with started("demo") as system:
        everyone = psutil.Process(system.pid).children(recursive=True)
        assert len(everyone) >= len(PARTS)
        os.kill(system.pid, ending)
        assert eventually(lambda: all_gone(everyone))


def test_a_childs_own_children_die_with_it(tmp_path):
    child = Child("parent", ("/bin/sh", "-c", "sleep 600 & wait"), tmp_path)
    child.start()
    grandchildren = eventually(psutil.Process(child.process.pid).children)
    child.reap()
    assert eventually(lambda: all_gone(grandchildren))


def test_serve_shows_the_first_password_once_and_stops_on_sigterm(tmp_path):
    with started("serve", folder=tmp_path) as system:
        everyone = psutil.Process(system.pid).children(recursive=True)
        assert re.search(r"Sign in as admin with the password [\w-]{19}", system.output())
        assert "No railway is stored yet" in system.output()
        assert "Choose a role" not in get(system, "/")
    assert all_gone(everyone)

    command = [sys.executable, "-m", "controlroom", "password", "--data", tmp_path]
    assert re.fullmatch(r"[\w-]{19}\n", subprocess.check_output([*command, "admin"], text=True))
    unknown = subprocess.run([*command, "root"], capture_output=True, text=True)
    assert unknown.returncode == 2
    assert unknown.stderr == "controlroom: No user is called 'root'. The users are: admin\n"
