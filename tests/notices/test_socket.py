import asyncio
import datetime

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from channels.testing import WebsocketCommunicator
from msgspec.structs import replace

from controlroom.asgi import application
from notices.actions import keep_alives, terminals
from notices.models import Terminal
from notices.protocol import Sample, Status

pytestmark = pytest.mark.django_db(transaction=True)

SHUT = {"type": "websocket.close", "code": 4403}


async def opened(path="/ws/coast/terminal/"):
    socket = WebsocketCommunicator(application, path)
    await socket.connect()
    return socket


@async_to_sync
async def first_reply(message, path="/ws/coast/terminal/"):
    socket = await opened(path)
    await socket.send_json_to(message)
    reply = await socket.receive_output(5)
    await socket.disconnect()
    return reply


def test_only_a_terminals_own_token_opens_its_own_railway(control):
    _, token = terminals.enrol(control.railway, "F1")
    assert '"formation":"F1"' in first_reply({"type": "hello", "token": token})["text"]
    assert first_reply({"type": "hello", "token": token}, "/ws/hills/terminal/") == SHUT
    assert first_reply({"type": "hello", "token": ""}) == SHUT
    api = control.client().__class__(headers={"Authorization": f"Bearer {token}"})
    assert api.get(f"{control.api}days/").status_code == 401


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ({"type": "received", "stamp": "", "notices": []}, "Send `hello` first"),
        ({"type": "shout"}, "Invalid value 'shout'"),
        ({"type": "hello", "token": "x" * 200_000}, "100,000 characters"),
        ({"type": "status", "here": {"at": "2026-06-02T08:00:00"}}, "timezone"),
    ],
)
def test_a_bad_message_is_answered_with_its_cause(message, cause):
    assert cause in first_reply(message)["text"]


def test_revoking_a_terminal_closes_its_socket(control):
    terminal, token = terminals.enrol(control.railway, "F1")

    async def after_revoking():
        socket = await opened()
        await socket.send_json_to({"type": "hello", "token": token})
        assert [(await socket.receive_json_from(5))["type"] for _ in "12"] == ["welcome", "pulse"]
        await sync_to_async(terminals.revoke)(terminal)
        reply = await socket.receive_output(5)
        await socket.disconnect()
        return reply

    assert async_to_sync(after_revoking)() == SHUT


def test_a_status_with_no_news_waits_and_takes_back_no_later_confirmation(control, monkeypatch):
    terminal, token = terminals.enrol(control.railway, "F1")
    monkeypatch.setattr(keep_alives.statuses, "seconds", 1)
    stored = Terminal.objects.values_list("station", "train", "stamp").filter(pk=terminal.pk).aget

    def status(station, train, stamp):
        here = {"at": control.railway.now().isoformat(), "station": station}
        return {"type": "status", "here": here, "train": train, "stamp": stamp}

    async def talk():
        socket = await opened()

        async def send(*messages):
            for message in (*messages, {"type": "shout"}):  # its error comes after the rest
                await socket.send_json_to(message)
            while (await socket.receive_json_from(5))["type"] != "error":
                pass

        await send({"type": "hello", "token": token}, status("A", "", ""), status("A", "7", ""))
        assert await stored() == ("A", "7", "")
        await send(status("B", "7", ""), {"type": "received", "stamp": "new", "notices": []})
        async with asyncio.timeout(10):
            while (now := await stored())[0] != "B":
                await asyncio.sleep(0.05)
        assert now == ("B", "7", "new")
        await socket.disconnect()

    async_to_sync(talk)()


def test_a_confirmation_with_no_new_notice_waits_and_overtakes_nothing(control, monkeypatch):
    terminal, token = terminals.enrol(control.railway, "F1")
    monkeypatch.setattr(keep_alives.confirmations, "seconds", 60)
    monkeypatch.setattr(keep_alives.confirmations, "by_connection", waiting := {})
    stored = Terminal.objects.values_list("stamp", flat=True).filter(pk=terminal.pk).aget

    async def talk():
        socket = await opened()
        await socket.send_json_to({"type": "hello", "token": token})

        async def confirm(stamp, *notices):
            await socket.send_json_to({"type": "received", "stamp": stamp, "notices": notices})
            await socket.send_json_to({"type": "shout"})
            while (await socket.receive_json_from(5))["type"] != "error":
                pass
            return await stored(), [each.stamp for each in waiting.values()]

        assert await confirm("first", [1, 1]) == ("first", [])
        assert await confirm("moved on", [1, 1]) == ("first", ["moved on"])
        assert await confirm("with news", [1, 1], [2, 1]) == ("with news", [])
        await confirm("last")
        await sync_to_async(terminals.confirm)([*waiting.values()])
        assert await stored() == "last"
        await sync_to_async(terminals.link)("coast", token, "a new socket")
        await sync_to_async(terminals.confirm)([*waiting.values()])
        assert await stored() == ""
        await socket.disconnect()

    async_to_sync(talk)()


@pytest.mark.parametrize(
    ("change", "waits"),
    [({}, True), ({"train": "9"}, False), ({"stamp": ""}, False), ({"formation": "F2"}, False)],
)
def test_only_a_status_that_changes_nothing_but_the_place_may_wait(change, waits):
    now = datetime.datetime.now(datetime.UTC)
    last = Status(Sample(now, "A"), train="7", stamp="shown")
    status = replace(last, here=Sample(now, "B"), **change)
    assert keep_alives.is_keep_alive(status, last) == waits
    assert not keep_alives.is_keep_alive(status, None)
