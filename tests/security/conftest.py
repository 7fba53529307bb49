import pytest

from tests import drawn
from tests.security.world import Furnished


@pytest.fixture
def coast(make_railway, make_user):
    return Furnished(make_railway("coast", drawn.coast()), make_user)


@pytest.fixture
def hill(make_railway, make_user):
    return Furnished(make_railway("hill", drawn.coast()), make_user)


@pytest.fixture(autouse=True)
def _no_rate_limit(settings):
    settings.RATE_LIMIT = 0
