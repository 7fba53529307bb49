"""Orders go before routine work, and wait for no lock that they can do without."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Barrier, Event, Lock, Semaphore

import msgspec
import pytest

from crew.store import crews_of
from rescheduling.traffic import actions, broadcast, store, turns, wire
from rescheduling.traffic.actions import entries, publishing
from rescheduling.traffic.followers import News
from rescheduling.traffic.memo import cached_property
from rescheduling.traffic.models import StoredForecast
from tests.traffic.desk import at


def hold(train):
    return {"kind": "hold", "call": at(train, "C")}


def test_routine_work_waits_for_an_order_but_not_for_ever(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_WAIT", 60)
    with ThreadPoolExecutor(1) as thread:
        with turns.right_of_way():
            routine = thread.submit(turns.give_way)
            with pytest.raises(TimeoutError):
                routine.result(0.05)
        routine.result(10)
        monkeypatch.setattr(turns, "_LONGEST_WAIT", 0.01)
        with turns.right_of_way():
            thread.submit(turns.give_way).result(10)


def test_workers_wait_until_the_last_order_under_way_is_done(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_WAIT", 60)
    with ThreadPoolExecutor(1) as thread:
        with turns.order_under_way():
            with turns.order_under_way():
                costly = thread.submit(turns.Patience().wait_for_orders)
            with pytest.raises(TimeoutError):
                costly.result(0.1)
        costly.result(10)


def test_a_brief_answer_that_is_stuck_holds_up_the_next_only_so_long(monkeypatch):
    def ask():
        with turns.brief_turn():
            pass

    with ThreadPoolExecutor(1) as thread:
        monkeypatch.setattr(turns, "_LONGEST_WAIT", 60)
        with turns.brief_turn():
            second = thread.submit(ask)
            with pytest.raises(TimeoutError):
                second.result(0.05)
        second.result(10)
        monkeypatch.setattr(turns, "_LONGEST_WAIT", 0.01)
        with turns.brief_turn():
            thread.submit(ask).result(10)


def test_a_piece_of_work_runs_out_of_patience_once(monkeypatch):
    naps, patience = [], turns.Patience()
    monkeypatch.setattr(turns, "time", type("Clock", (), {"sleep": naps.append}))
    monkeypatch.setattr(broadcast, "is_flagged", lambda name: True)
    for _ in range(5):
        patience.wait_for_orders()
    assert sum(naps) == pytest.approx(turns._LONGEST_WAIT, abs=turns._GLANCE)


def test_desks_share_an_answer_only_if_it_was_begun_after_they_asked(monkeypatch):
    queue, begun, go_on, waiting, numbers = Lock(), Event(), Event(), Semaphore(0), count(1)
    monkeypatch.setattr(turns, "_give_up_connection", waiting.release)

    def work():
        begun.set()
        assert go_on.wait(10)
        return next(numbers)

    with ThreadPoolExecutor(5) as threads:
        first = threads.submit(turns.shared, queue, "duties", work)
        assert begun.wait(10)
        questions = "duties", "duties", "duties", "formations"
        later = [threads.submit(turns.shared, queue, each, work) for each in questions]
        assert all(waiting.acquire(timeout=10) for _ in later)
        go_on.set()
    *same, other = (each.result() for each in later)
    assert (first.result(), len(set(same))) == (1, 1)
    assert {same[0], other} == {2, 3}
    assert not turns._asked


def test_whoever_waits_for_a_turn_gives_up_its_connection(monkeypatch):
    queue, closed = Lock(), Event()
    connection = type("Connection", (), {"in_atomic_block": False, "close": closed.set})
    monkeypatch.setattr(turns, "connection", connection)

    def ask():
        with turns._turn(queue):
            pass

    with ThreadPoolExecutor(1) as thread, turns._turn(queue):
        assert not closed.is_set()
        second = thread.submit(ask)
        assert closed.wait(10)
        assert not second.done()
    assert second.result() is None
    assert not queue.locked()


def test_two_forecasts_are_worked_out_side_by_side():
    together = Barrier(2, timeout=10)

    class Slow:
        @cached_property
        def result(self):
            return [together.wait()]

    pair = Slow(), Slow()
    with ThreadPoolExecutor(2) as threads:
        results = list(threads.map(lambda each: each.result, pair))
    assert sorted(results) == [[0], [1]]
    assert pair[0].result is results[0]


def test_a_forecast_that_is_overtaken_while_it_is_stored_gives_way(control, monkeypatch):
    control.tick()
    monkeypatch.setattr(entries, "announce", lambda day, forecast: None)
    control.decide(hold("7"))
    older = store.forecast_of(control.day)
    newest = control.decide(hold("9"))
    number, patches = StoredForecast.objects.get().number, publishing.patches

    def overtaken(*pictures):
        monkeypatch.setattr(publishing, "patches", patches)
        actions.store_forecast(control.day, store.forecast_of(control.day))
        return patches(*pictures)

    monkeypatch.setattr(publishing, "patches", overtaken)
    assert actions.store_forecast(control.day, older) is None
    assert StoredForecast.objects.values_list("revision", "number").get() == (newest, number + 1)


def test_reports_are_checked_again_if_an_order_came_meanwhile(control, monkeypatch):
    take, ordered = entries.take_reports, []

    def overtaken(*asked, **how):
        monkeypatch.setattr(entries, "take_reports", take)
        ordered.append(control.decide(hold("7")))
        return take(*asked, **how)

    monkeypatch.setattr(entries, "take_reports", overtaken)
    estimate = {**at("9", "C"), "event": "departure", "time": "09:30", "estimate": True}
    receipt = actions.report(control.day, None, [estimate], typed=False)
    assert (receipt.accepted, receipt.revision) == (1, ordered[0] + 1)


@pytest.mark.parametrize(("size", "travels"), [(100, True), (10_000, False)])
def test_a_small_view_travels_with_its_bulletin(control, monkeypatch, size, travels):
    sent, view = [], "x" * size
    monkeypatch.setattr(broadcast, "publish", lambda railway, message: sent.append(message))
    publishing.post_bulletin(control.day, store.forecast_of(control.day), "x", News([], view))
    assert [each.view for each in sent] == [view if travels else None]
    stored = control.day.bulletins.get(source="x").content
    assert msgspec.json.decode(stored, type=wire.Bulletin).view == view


def test_checked_duties_go_without_waiting_for_a_collection(control):
    gc.disable()
    try:
        crews = crews_of(control.day)
        assert crews.shifts
        gone = weakref.ref(crews)
        del crews
        assert gone() is None
    finally:
        gc.enable()
