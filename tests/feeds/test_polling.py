"""Polling servers of the test's own, on loopback."""

import gzip
import logging
import threading
import time
from datetime import timedelta

import pytest
from django.utils import timezone

from controlroom.feeds import actions, polling, tasks
from controlroom.feeds.fetching import fetch, pause_after
from controlroom.feeds.message import LARGEST, read_message
from controlroom.feeds.models import Feed
from controlroom.setup.actions import starting
from rescheduling.traffic.refusal import Refusal
from tests.drawn import DATE
from tests.feeds.live import KEY, LATE, LOOPBACK, poll_now
from tests.feeds.test_api import leaves, send_bytes, warnings
from tests.feeds.wire import message


def refusal(server, seconds=5):
    with pytest.raises(Refusal) as raised:
        read_message(fetch(server.url, KEY, seconds, LOOPBACK))
    return str(raised.value)


def test_the_key_follows_a_redirect_only_on_its_own_server(serve):
    ours, other = serve(), serve()
    ours.reply = lambda path: (302, {"Location": "/next" if path == "/" else other.url}, [])
    assert fetch(ours.url, KEY, 5, LOOPBACK) == LATE
    assert (ours.asked, other.asked) == (["open-sesame"] * 2, [None])


def test_a_redirect_leads_neither_round_in_circles_nor_to_a_file(serve, tmp_path):
    server, file = serve(), tmp_path / "feed.pb"
    file.write_bytes(LATE)
    server.answer(status=302, Location="/")
    assert "redirects over 5 times" in refusal(server)
    server.answer(status=302, Location=file.as_uri())
    assert "http:// or https://" in refusal(server)


def test_the_time_out_is_for_the_whole_answer(serve):
    def drip():
        for byte in LATE:
            time.sleep(0.05)
            yield bytes([byte])

    server = serve()
    server.reply = lambda path: (200, {}, drip())
    assert "within 0.3 s" in refusal(server, 0.3)


def test_the_size_limit_holds_before_and_after_unpacking(serve):
    server = serve()
    server.answer(gzip.compress(LATE), Content_Encoding="gzip")
    assert (
        read_message(fetch(server.url, {}, 5, LOOPBACK)).entity[0].trip_update.trip.trip_id == "9"
    )
    server.answer(gzip.compress(bytes(LARGEST + 1), 1), Content_Encoding="gzip")
    assert "over 16 MB" in refusal(server)
    server.reply = lambda path: (200, {}, iter(lambda: bytes(1 << 20), None))
    assert "over 16 MB" in refusal(server)


def test_an_answer_that_is_cut_short_or_is_a_web_page_is_refused(serve):
    server = serve()
    server.answer(message(1), Content_Length=str(len(LATE)))
    assert "connection failed" in refusal(server)
    server.answer(b"<html>Sign in</html>")
    assert "not a whole GTFS-Realtime message" in refusal(server)


def test_the_pause_doubles_up_to_ten_minutes():
    assert [pause_after(n, 30) for n in (0, 1, 2, 5, 9999)] == [30, 60, 120, 600, 600]
    assert pause_after(3, 3600) == 3600


@pytest.mark.django_db(transaction=True)
def test_a_failing_feed_backs_off_warns_and_recovers_without_telling_its_key(
    control, serve, caplog
):
    caplog.set_level(logging.DEBUG)
    server = serve()
    server.answer(b"open-sesame is wrong", 403)
    address = f"{server.url}?k=open-sesame"
    actions.set_feed(
        control.railway, "trip-updates", address=address, key_header="X-Key", key="open-sesame"
    )
    poll_now()
    wait = poll_now().next_try - timezone.now()
    assert timedelta(seconds=100) < wait <= timedelta(seconds=120)
    assert (polling.start_due(), server.asked) == ([], ["open-sesame"] * 2)
    assert warnings(control) == ["Trip updates: the feed is failing"]
    page = control.client("viewer").get("/coast/feeds/").text
    assert "403 Forbidden" in page
    assert "open-sesame" not in page + caplog.text + control.get("feeds/").text

    server.answer(LATE)
    assert (poll_now().failures, leaves(control, "9", "A"), warnings(control)) == (0, "08:42", [])

    control.railway.simulated = True
    control.railway.save(update_fields=["simulated"])
    poll_now()
    assert len(server.asked) == 3


@pytest.mark.django_db(transaction=True)
def test_a_slow_feed_holds_up_no_worker_and_is_polled_by_one_at_a_time(control, serve):
    server, asked, release = serve(), threading.Event(), threading.Event()
    server.reply = lambda path: (asked.set(), release.wait(20), (200, {}, [LATE]))[-1]
    actions.set_feed(control.railway, "trip-updates", address=server.url)
    seen_by_another = Feed.objects.get()
    tasks.poll()
    assert asked.wait(20)
    polling.poll(seen_by_another)
    assert polling.start_due() == []
    control.decide({"kind": "hold", "call": {"train": "11"}})
    assert Feed.objects.get().heard is None
    release.set()
    for thread in [each for each in threading.enumerate() if each.name == "feed"]:
        thread.join()
    polling.poll(seen_by_another)
    assert (len(server.asked), leaves(control, "9", "A")) == (1, "08:42")


@pytest.mark.django_db(transaction=True)
def test_an_unstarted_railway_neither_polls_nor_takes_nor_publishes(control, serve, client):
    server = serve()
    actions.set_feed(control.railway, "trip-updates", address=server.url)
    actions.open_publication(control.railway, to_anyone=True)
    published = f"{control.api}gtfs-realtime/trip-updates.pb"
    assert client.get(published).status_code == 200
    starting.hold_back(control.railway, DATE)
    poll_now()
    assert server.asked == []
    assert send_bytes(control, LATE).status_code == client.get(published).status_code == 409
