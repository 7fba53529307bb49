"""However long a server was away, it is used again as soon as it is back."""

import asyncio
from contextlib import ExitStack

import psycopg
import pytest
import redis
from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from channels.testing import WebsocketCommunicator
from kombu import Connection
from kombu.utils import functional
from psycopg_pool import PoolTimeout

from controlroom.monitoring.outages import server_behind
from controlroom.monitoring.serving import TRY_AGAIN, closed_in_an_outage
from controlroom.postgres.base import Pool
from controlroom.running.reconnecting import Consumer
from controlroom.running.scratch_servers import postgres_programs, scratch_postgres
from rescheduling.traffic.consumers import Forwarder


@pytest.mark.skipif(not postgres_programs(), reason="PostgreSQL is not installed")
def test_the_pool_fails_at_once_and_recovers_at_once():
    def use(count):
        with ExitStack() as stack:
            for _ in range(count):
                stack.enter_context(pool.connection()).execute("select 1")

    with scratch_postgres() as server:
        parameters = psycopg.conninfo.conninfo_to_dict(server.url) | {"autocommit": True}
        with Pool(parameters, min_size=1, max_size=8, timeout=10, open=True) as pool:
            use(8)
            server.kill()
            server.start()
            use(8)  # psycopg's own pool would wait 1, 2, 4 and 8 s between the dead ones

            server.kill()
            for _ in range(20):
                with pytest.raises(psycopg.OperationalError, match="connection") as refusal:
                    use(1)
                assert not isinstance(refusal.value, PoolTimeout)
                assert server_behind(refusal.value) == "database"
            server.start()
            use(8)

            with pool.connection() as link, pytest.raises(psycopg.OperationalError) as slow:
                link.execute("set statement_timeout = 1; select pg_sleep(1)")
            assert server_behind(slow.value) is None

            pool.timeout = 0.1
            with pytest.raises(PoolTimeout, match="all 8 connections"):
                use(9)


def test_a_worker_keeps_trying_its_broker_every_second(monkeypatch, tmp_path):
    waits = []

    def fail(link):
        waits.append(0)
        if len(waits) <= 20:
            raise link.recoverable_connection_errors[0]("refused")

    def sleep(seconds):
        waits[-1] += seconds

    monkeypatch.setattr(Connection, "_connection_factory", fail)
    monkeypatch.setattr(functional, "sleep", sleep)
    Consumer.__new__(Consumer).ensure_connected(Connection(f"redis+socket://{tmp_path}/none"))
    assert waits == [1] * 20 + [0]


def test_a_socket_that_meets_an_outage_leaves_nothing_behind(broker, transactional_db):
    class Unlucky(Forwarder):
        async def connect(self):
            await self.join("everyone")
            await self.accept()
            self.start_forwarding()

        async def forward(self, message):
            raise psycopg.OperationalError("the connection is closed")

    async def story():
        socket = WebsocketCommunicator(closed_in_an_outage(Unlucky.as_asgi()), "/")
        await socket.connect(20)
        layer = get_channel_layer()
        while await socket.receive_nothing():  # the subscription is not confirmed
            await layer.group_send("everyone", {"type": "forward"})
        assert await socket.receive_output() == {"type": "websocket.close", "code": TRY_AGAIN}
        await socket.wait()
        async with asyncio.timeout(20):
            while broker.pubsub_channels():
                await asyncio.sleep(0.05)
        assert (layer.channels, layer.groups) == ({}, {})

    async_to_sync(story)()


def test_sockets_that_come_while_the_layer_reconnects_all_hear_it(broker, caplog):
    async def story():
        layer, channels = get_channel_layer(), []
        for turns in range(30):
            broker.client_kill_filter(_type="pubsub")
            for _ in range(turns):  # so that one comes at every step of reconnecting
                await asyncio.sleep(0)
            while len(channels) == turns:
                try:
                    channel = await layer.new_channel()
                    await layer.group_add("everyone", channel)
                    channels.append(channel)
                except redis.ConnectionError:
                    await asyncio.sleep(0.01)
            heard = asyncio.gather(*map(layer.receive, channels))
            while not heard.done():
                await layer.group_send("everyone", {"turns": turns})
                await asyncio.sleep(0.01)
            assert len(heard.result()) == turns + 1
        await layer.flush()

    async def in_time():
        await asyncio.wait_for(story(), 60)

    async_to_sync(in_time)()
    errors = [each.exc_info[1] for each in caplog.records if each.exc_info]
    assert [each for each in errors if server_behind(each) != "broker"] == []
