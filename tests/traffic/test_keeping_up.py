"""The worker's part, and what screens are told."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis
from asgiref.sync import async_to_sync, sync_to_async
from channels.testing import WebsocketCommunicator
from django.conf import settings
from django.db import connection

from controlroom.asgi import application
from rescheduling.railway import actions as railway_actions
from rescheduling.traffic import actions, store, tasks
from rescheduling.traffic.models import StoredForecast
from tests.control import Control
from tests.drawn import coast
from tests.traffic.desk import at

pytestmark = pytest.mark.django_db(transaction=True)


def hold(train):
    return {"kind": "hold", "call": at(train, "C")}


def test_a_burst_of_orders_asks_for_one_forecast(control):
    broker = redis.Redis.from_url(settings.REDIS_URL)
    broker.flushall()
    for train in ("7", "9", "11"):
        control.decide(hold(train))
    queue = f"{settings.REDIS_PREFIX}default"
    assert broker.llen(queue) == 1
    tasks.refresh(control.day.pk)
    assert StoredForecast.objects.get().revision == control.day.revision
    control.decide(hold("13"))
    assert broker.llen(queue) == 2


def test_an_older_forecast_never_replaces_a_newer_one(control):
    control.decide(hold("7"))
    older = store.forecast_of(control.day)
    newest = control.decide(hold("9"))
    control.tick()
    assert actions.store_forecast(control.day, older) is None
    assert StoredForecast.objects.get().revision == newest


def test_of_dispatchers_who_act_on_one_train_at_once_exactly_one_succeeds(control):
    day, client = control.day, control.client()

    def order(minute):
        wait = {"kind": "depart_no_earlier", "call": at("9", "A"), "time": f"08:{minute}"}
        try:
            body = {"revision": 0, "decisions": [wait]}
            return client.post(f"{control.api}days/today/decisions/", body).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(order, range(41, 45))) == [201, 409, 409, 409]
    assert day.entries.filter(routine=False).count() == 1


def test_the_day_rolls_over_and_yesterday_stays_open_while_its_trains_run(
    make_railway, make_user, settings
):
    settings.BUILT_IN_RAILWAY = f"{__name__}.night_service"
    control = Control(make_railway(plan=coast("23:30", laps=1)), make_user, "23:50")

    def open_dates():
        return [day["date"] for day in control.get("days/").json()["days"]]

    assert open_dates() == ["2026-06-02"]
    control.set_clock("24:10")
    assert open_dates() == ["2026-06-02", "2026-06-03"]
    assert control.send(hold("9")).json()["entries"][0]["time"] == 24 * 3600 + 600
    control.decide({"kind": "release", "call": at("9", "C")})
    control.set_clock("26:00")
    assert open_dates() == ["2026-06-03"]
    body = {"revision": 0, "decisions": [hold("10")]}
    assert control.post("days/2026-06-02/decisions/", body).json()["detail"] == "That day is over."


def night_service(date):
    return coast("23:30", laps=1, date=date)


def screen(control, role):
    secret = railway_actions.make_token(control.user(role), "screen")
    headers = [(b"authorization", f"Bearer {secret}".encode()), (b"host", b"localhost")]
    return WebsocketCommunicator(application, "/ws/coast/", headers)


def test_a_screen_gets_a_heartbeat_and_then_numbered_changes(control):
    socket = screen(control, "viewer")

    async def watch():
        await socket.connect()
        heartbeat = await socket.receive_json_from(5)
        await asyncio.sleep(0.1)  # the subscription is not confirmed
        await sync_to_async(control.decide)(hold("7"))
        await sync_to_async(lambda: tasks.refresh(control.day.pk))()
        change = await socket.receive_json_from(5)
        await socket.disconnect()
        return heartbeat, change

    heartbeat, change = async_to_sync(watch)()
    assert change["number"] == heartbeat["days"][0]["number"] + 1
    assert [order["words"]["en"] for order in change["parts"]["orders"]] == ["Hold 7 at C"]


def test_a_role_that_may_not_view_is_shut_out_of_the_socket(control):
    socket = screen(control, "crew")

    async def first_message():
        await socket.connect()
        return await socket.receive_output(5)

    assert async_to_sync(first_message)() == {"type": "websocket.close", "code": 4403}
