"""Memory that a process no longer uses goes back to the system."""

import gc
import weakref

import pytest
from asgiref.sync import async_to_sync
from channels.testing import HttpCommunicator
from django.http import HttpResponse

from controlroom import tidying
from controlroom.web.handler import Handler


class Ring:
    def __init__(self, size):
        self.me, self.load = self, b"x" * size


@pytest.fixture
def no_collections():
    gc.disable()
    yield
    gc.enable()


def test_a_process_is_tidied_once_it_has_grown(no_collections):
    least = tidying.tidy_if_grown(0)
    small = weakref.ref(Ring(1000))
    assert tidying.tidy_if_grown(least) <= least
    assert small()

    large = weakref.ref(Ring(100 << 20))
    assert tidying.tidy_if_grown(least) < least + (50 << 20)
    assert (small(), large()) == (None, None)


def test_an_answer_lets_go_of_its_content_once_it_is_sent(db, monkeypatch):
    answer = HttpResponse(b"x" * 200_000)
    monkeypatch.setattr(Handler, "get_response", lambda handler, request: answer)

    @async_to_sync
    async def ask():
        request = HttpCommunicator(Handler(), "GET", "/")
        return await request.get_response(10)

    assert len(ask()["body"]) == 200_000
    assert (answer.closed, answer.content) == (True, b"")
