import pytest

from tests.notices.cabs import Cabs


@pytest.fixture
def cabs(control, monkeypatch):
    return Cabs(control, monkeypatch)
