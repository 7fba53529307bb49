"""The command's own part: what it loads, and how it refuses."""

import subprocess
import sys

import pytest
import redis
from redis.backoff import ConstantBackoff
from redis.retry import Retry

from controlroom import cli
from controlroom.installation import Installation
from controlroom.running import children


def test_the_command_loads_nothing_heavy_until_it_is_needed():
    script = "import sys, controlroom.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"django", "celery", "numba"} & set(loaded)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("serve missing.zip", "missing.zip does not exist"),
        ("demo --date 2026-13-01", "--date: '2026-13-01' is not a date"),
        ("demo --at soon", "--at: 'soon' is not a time"),
        ("demo --at 99:00", "past the end of the service day"),
        ("demo --route 12", "Name the timetable as well"),
        ("serve --at 08:00", "Use --at with --simulate or --date"),
        ("demo --host 0.0.0.0", "The demo has no passwords, so it will not listen on 0.0.0.0"),
        ("demo --host example.org", "will not listen on example.org"),
        ("serve --join", "needs the first machine's DATABASE_URL, REDIS_URL, CONTROLROOM_SECRET"),
        ("serve --join --simulate", "--join changes no railway"),
        ("demo --data file", "cannot be the data folder: it is a file"),
        ("token admin --data empty", "empty holds no database"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(monkeypatch, tmp_path, capsys, words, reason):
    (tmp_path / "file").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.setattr(sys, "argv", ["controlroom", *words.split()])
    with pytest.raises(SystemExit) as ending:
        cli.main()
    printed = capsys.readouterr()
    assert (ending.value.code, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert reason in printed.err


def test_each_data_folder_keeps_a_secret_key_of_its_own(tmp_path):
    first, again, other = (Installation.at(tmp_path / name) for name in ("a", "a", "b"))
    assert first.secret_key == again.secret_key != other.secret_key
    assert first.namespace != other.namespace


@pytest.mark.parametrize("name", ["with space", "運転指令", "long" * 40])
def test_an_awkward_data_folder_gets_a_plain_socket(tmp_path, name):
    address = str(Installation.at(tmp_path / name).valkey_socket)
    assert address.isascii()
    assert " " not in address
    assert len(address) <= 100


@pytest.mark.parametrize("installed", [True, False])
def test_the_broker_is_the_machines_own_build_or_else_the_wheels(installed, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    installation = Installation.at(tmp_path / "data")
    packaged = children.valkey(installation).command[0]
    if installed:
        (tmp_path / "valkey-server").symlink_to(packaged)
    server = children.valkey(installation)
    assert server.command[0] == (str(tmp_path / "valkey-server") if installed else packaged)
    server.start()
    try:
        patience = Retry(ConstantBackoff(0.05), 200)
        address = str(installation.valkey_socket)
        with redis.Redis(unix_socket_path=address, retry=patience) as client:
            assert client.ping()
    finally:
        server.reap()
