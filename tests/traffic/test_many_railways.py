"""What lets one process carry many railways: its caches, and the pace of routine work."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from types import SimpleNamespace

import msgspec
import numpy as np
import pytest

from rescheduling.traffic import broadcast, held, store, tasks
from rescheduling.traffic.followers import FOLLOWERS
from rescheduling.traffic.memo import kept
from rescheduling.traffic.models import StoredForecast
from rescheduling.traffic.snapshot import Picture, picture
from tests.traffic.desk import at


class Owner:
    pass


def a_day(railway, pk):
    return SimpleNamespace(railway_id=railway, pk=pk, opened=None, formations="")


def test_a_result_is_worked_out_once_however_many_ask_and_goes_with_its_owner():
    owner, together, made = Owner(), Barrier(4), []

    @kept(2)
    def result(owner, key):
        made.append(key)
        return Owner()

    def ask(owner):
        together.wait()
        return weakref.ref(result(owner, "a"))

    with ThreadPoolExecutor(4) as threads:
        first, *others = threads.map(ask, [owner] * 4)
    assert all(each() is first() for each in others)
    for key in "bacab":
        result(owner, key)
    assert made == [*"abcb"]
    del owner
    assert first() is None


def test_no_railway_takes_the_place_of_another_and_old_days_are_let_go(monkeypatch):
    days = [a_day(-railway, 1) for railway in range(1, 101)]
    alive = [weakref.ref(held.held(day)) for day in days]
    assert all(each() is held.held(day) for each, day in zip(alive, days, strict=True))
    monkeypatch.setattr(held, "_IDLE", 0)
    held.held(a_day(-1, 2))
    assert [each() is None for each in alive] == [True] + [False] * 99


@pytest.mark.django_db(transaction=True)
def test_a_day_that_is_let_go_takes_all_that_was_worked_out_for_it(control, monkeypatch):
    control.decide({"kind": "hold", "call": at("7", "C")})
    control.tick()
    for path in ("formations/", "duties/", "passengers/", "provisional/", "notices/"):
        assert control.get(f"days/today/{path}").status_code == 200
    baseline = weakref.ref(store.baseline_of(control.day))
    monkeypatch.setattr(held, "_IDLE", 0)
    held.held(a_day(control.railway.pk, -1))
    gc.collect()
    assert baseline() is None


def test_railways_take_their_turns_across_a_period(make_railway):
    railways, sent = [make_railway(slug).pk for slug in "abcd"], []
    task = SimpleNamespace(apply_async=lambda args, **when: sent.append((*args, when["countdown"])))
    tasks.in_turn(task, 2)
    assert sent == list(zip(railways, (0, 0.5, 1, 1.5), strict=True))


def test_a_day_that_rests_still_sends_its_heartbeat_and_takes_orders(control, monkeypatch):
    day, published = control.day, []
    monkeypatch.setattr(broadcast, "publish", lambda _, message: published.append(message))
    report = {"train": "7", "station": "C", "event": "departure", "time": "09:30", "estimate": True}
    assert control.post("days/today/reports/", report).json()["accepted"] == 1
    broadcast.flag(f"rest:{day.pk}", 60)
    tasks.tick_railway(control.railway.pk)
    assert [type(each).__name__ for each in published] == ["Heartbeat"]
    assert StoredForecast.objects.get().revision == day.revision
    ordered = control.decide({"kind": "hold", "call": at("9", "C")})
    assert StoredForecast.objects.get().revision == ordered


def test_the_warning_of_a_failed_follower_goes_once_it_works_again(control, monkeypatch):
    def warnings():
        control.tick()
        return [each["id"] for each in control.get("days/today/bulletins/x/").json()["warnings"]]

    monkeypatch.setitem(FOLLOWERS, "x", lambda day, forecast: 1 / 0)
    assert warnings() == ["x-failed"]
    monkeypatch.setitem(FOLLOWERS, "x", lambda day, forecast: None)
    assert warnings() == []


@pytest.mark.parametrize("compressed", [True, False])
def test_a_stored_forecast_opens_whether_it_was_compressed_or_not(control, compressed):
    drawn = picture(store.forecast_of(control.day))
    parts = {name: bytes(part) for name, part in drawn.parts.items()}
    plain = msgspec.msgpack.encode((drawn.columns.astype("<i4").tobytes(), parts))
    opened = Picture.unpack(drawn.pack() if compressed else plain)
    assert np.array_equal(opened.columns, drawn.columns)
    assert opened.parts == drawn.parts
