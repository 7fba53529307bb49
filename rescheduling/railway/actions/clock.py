"""Setting a railway's clock. Each action also brings the instance that it is given up to date."""

from datetime import UTC, datetime

from django.db import transaction
from django.utils import timezone

from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway

FASTEST = 600


def set_clock(railway: Railway, *, at: datetime | None = None, speed: float | None = None) -> None:
    """Move a simulated clock, change its speed, or both. What is not given carries on."""
    if speed is not None and not 0 <= speed <= FASTEST:
        raise BadInput(f"The clock's speed must be from 0 (paused) to {FASTEST}, not {speed}")
    if at is not None and timezone.is_naive(at):
        raise BadInput(f"The time {at} needs a time zone")
    with transaction.atomic():
        # The caller's copy may be older than someone else's pause.
        stored = Railway.objects.select_for_update().get(pk=railway.pk)
        if not stored.simulated:
            raise BadInput(f"{stored.name} is live, so its clock cannot be set")
        real = timezone.now()
        speed = stored.speed if speed is None else speed
        _anchor(railway, real, at or stored.clock_at(real), speed, simulated=True)


def simulate(railway: Railway, at: datetime) -> None:
    """Hand the railway to the simulator, with its clock running from `at` and an empty log."""
    with transaction.atomic():
        stored = Railway.objects.select_for_update().get(pk=railway.pk)
        railway.simulations, railway.simulated_from = stored.simulations + 1, at
        railway.save(update_fields=["simulations", "simulated_from"])
        _anchor(railway, timezone.now(), at, 1, simulated=True)


def go_live(railway: Railway, at: datetime | None = None) -> None:
    """Follow the real clock, or one that runs at the same rate from `at`."""
    real = timezone.now()
    _anchor(railway, real, at or real, 1, simulated=False)


def _anchor(
    railway: Railway, real: datetime, shown: datetime, speed: float, *, simulated: bool
) -> None:
    railway.anchor_real = real
    railway.anchor_railway = shown.astimezone(UTC)  # sums in local time go wrong when clocks change
    railway.speed = speed
    railway.simulated = simulated
    railway.save(update_fields=["anchor_real", "anchor_railway", "speed", "simulated"])
