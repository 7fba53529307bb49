"""Each railway's own clock."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from rescheduling.railway import actions
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway

EIGHT = datetime(2026, 6, 2, 8, tzinfo=ZoneInfo("Asia/Tokyo"))


def after(railway, **real):
    return railway.clock_at(railway.anchor_real + timedelta(**real))


def test_a_simulated_clock_runs_at_its_speed(make_railway):
    railway = make_railway()
    actions.simulate(railway, EIGHT)
    actions.set_clock(railway, at=EIGHT, speed=10)
    assert after(Railway.objects.get(), seconds=6) == EIGHT + timedelta(minutes=1)


def test_moving_the_clock_keeps_someone_elses_pause(make_railway):
    railway = make_railway()
    actions.simulate(railway, EIGHT)
    actions.set_clock(Railway.objects.get(), speed=0)
    actions.set_clock(railway, at=EIGHT)
    assert after(railway, hours=1) == EIGHT


def test_the_clock_follows_a_change_to_summer_time(make_railway):
    railway = make_railway(timezone="Europe/Zurich")
    actions.simulate(railway, datetime(2024, 3, 31, 0, 30, tzinfo=UTC))
    assert [f"{after(railway, hours=hours):%H:%M}" for hours in (0, 1)] == ["01:30", "03:30"]


def test_a_live_clock_cannot_be_set(make_railway):
    with pytest.raises(BadInput, match="is live"):
        actions.set_clock(make_railway(), speed=2)


@pytest.mark.parametrize("speed", [-1, 601, float("nan")])
def test_an_absurd_speed_is_refused(make_railway, speed):
    railway = make_railway()
    actions.simulate(railway, EIGHT)
    with pytest.raises(BadInput, match="speed must be from 0"):
        actions.set_clock(railway, speed=speed)
