import threading

import pytest

from tests.drawn import coast
from tests.feeds.live import LOOPBACK, Live, Server


@pytest.fixture
def control(make_railway, make_user):
    return Live(make_railway(plan=coast()), make_user, "08:31")


@pytest.fixture(autouse=True)
def _loopback_is_opened(settings, monkeypatch):
    settings.FEED_NETWORKS = LOOPBACK
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def serve():
    servers = []

    def start(tls=None):
        servers.append(Server(tls))
        threading.Thread(target=servers[-1].serve_forever, args=(0.01,), daemon=True).start()
        return servers[-1]

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
