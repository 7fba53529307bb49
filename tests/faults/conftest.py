import pytest
import redis
from django.conf import settings

from rescheduling.traffic import leases


@pytest.fixture
def broker():
    """The test run's own Redis, empty before the test and after it."""
    with redis.Redis.from_url(settings.REDIS_URL) as client:
        client.flushall()
        yield client
        client.flushall()


@pytest.fixture
def lose_the_queue(broker, monkeypatch):
    """Empties Redis, as it would be once holders have had their time to renew."""

    def lose():
        broker.flushall()
        monkeypatch.setattr(leases, "_SETTLING", 0)

    return lose
