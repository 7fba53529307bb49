import pytest

from tests.control import Control
from tests.drawn import coast


@pytest.fixture
def control(make_railway, make_user):
    """The coast line in the database, with its clock stopped at 08:31."""
    return Control(make_railway(plan=coast()), make_user, "08:31")
