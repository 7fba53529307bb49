"""What may reach the log, and what may not."""

import logging
import os
import sqlite3
import subprocess
import sys

import pytest
import redis

from controlroom.monitoring import logs


def record(message, *args, error=None):
    details = error and (type(error), error, None)
    return logging.LogRecord("test", logging.ERROR, "", 0, message, args, details)


@pytest.mark.parametrize(
    "message",
    [
        "token cr_sesame-aaaaaaaaaaaaaaaaaaaaaaaa was refused",
        "hello from crt_aaaaaaaaaaaaaaaaaaaaaaaa_sesame",
        "[(b'authorization', b'Bearer open-sesame')]",
        "cannot reach redis://:open@sesame@example.org:6379/0",
        "cannot reach postgresql://rail:sesame@example.org/rail",
        "GET https://example.org/feed?acl:consumerKey=sesame&format=pb failed",
        "host=db password=sesame user=rail",
        "{'username': 'aoki', 'new_password': 'open sesame'}",
        '{"type":"hello","token":"a \\" sesame"}',
        "Cookie: controlroom-0123-session=sesame; theme=dark",
        "DETAIL:  Key (session_key)=(sesame) already exists.",
        "DETAIL:  Failing row contains (1, alerts, sesame, null).",
    ],
)
def test_what_is_shaped_like_a_secret_is_hidden(message):
    for each in (record(message), record("It failed", error=ValueError(message))):
        written = logs.Discreet([]).format(each)
        assert ("sesame" in written, logs.HIDDEN in written) == (False, True)


def test_an_ordinary_message_is_left_alone():
    message = "KeyError: 'train' in recovery job 7 of coast, at redis://example.org:6379/0"
    assert logs.Discreet(["a"]).format(record(message)).endswith(message)


def run(program, **environment):
    program = f"import django, logging, threading, warnings; django.setup()\n{program}"
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "controlroom.settings"} | environment
    command = [sys.executable, "-c", program]
    return subprocess.run(command, env=environment, capture_output=True, text=True).stderr


def test_the_settings_secrets_are_hidden_however_they_are_let_slip():
    written = run(
        "import os; secrets = 'open/sesame open%2Fsesame ' + os.environ['CONTROLROOM_SECRET_KEY']\n"
        "def fail(): raise ValueError(secrets)\n"
        "logging.getLogger('django.request').error(secrets)\n"
        "logging.debug('%d', secrets)\n"
        "logging.getLogger('django.db.backends').debug('select sesame')\n"
        "warnings.warn(secrets)\n"
        "thread = threading.Thread(target=fail); thread.start(); thread.join()\n"
        "fail()",
        REDIS_URL="unix://:open%2Fsesame@/nowhere",
        CONTROLROOM_SECRET_KEY="signed-with-sesame",
        CONTROLROOM_LOG="debug",
        CONTROLROOM_DEBUG="1",
    )
    assert "sesame" not in written
    assert written.count(" ".join([logs.HIDDEN] * 3)) == 4
    assert "is malformed" in written


def test_an_outage_takes_a_line_a_minute_and_hides_no_other_fault(monkeypatch, tmp_path):
    brief, refused = logs.BriefOnOutages(), redis.ConnectionError("Refused\nand more")
    first = record("A task failed", error=refused)
    assert brief.filter(first)
    assert logs.Discreet([]).format(first).endswith("The broker does not answer: Refused")
    assert not brief.filter(record("Screens were not told: %s", refused))

    with pytest.raises(sqlite3.OperationalError) as unopened:
        sqlite3.connect(tmp_path / "no" / "database")
    wrapped = RuntimeError()
    wrapped.__cause__ = unopened.value
    assert [brief.filter(record("Failed", error=wrapped)) for _ in range(2)] == [True, False]

    ours = record("Failed", error=redis.ResponseError("WRONGTYPE"))
    assert brief.filter(ours)
    assert ours.exc_info

    monkeypatch.setattr(logs, "_BETWEEN_REMINDERS", 0)
    assert brief.filter(record("Screens were not told: %s", refused))
