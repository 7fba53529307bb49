"""Warnings about tracks: two trains meant for one at once, and trains that cannot have theirs."""

from collections.abc import Iterator

import numpy as np

from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NEVER, Ints, where
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.network import Wait
from rescheduling.traffic.wire import DayWarning
from rescheduling.traffic.working import TICKS


def track_warnings(day: Forecast) -> Iterator[DayWarning]:
    stands, visits, working = day.network.stands, day.visits, day.working
    meant, given = day.allocation.tracks, day.solution.tracks
    call = visits.call[stands.take // 2]
    coming = day.time[stands.take] >= day.now

    def words(stand: int) -> dict[str, object]:
        return working.words(call.item(stand)) | {"track": working.layout.tracks[meant[stand]].id}

    for stand in where((meant != given) & coming).tolist():
        yield DayWarning(
            f"track-{call[stand]}",
            "track_change",
            "caution",
            say(
                "{train} needs track {other} at {station}, since {track} will be taken",
                "{train}は{station}の{track}番線が使えず、{other}番線が必要",
                other=working.layout.tracks[given[stand]].id,
                **words(stand),
            ),
            Text("Order the change of track.", "着発線変更を指令してください。"),
            day.time.item(stands.take[stand]),
            call.item(stand),
        )
    for stand, other in _clashes(day, given, coming):
        yield DayWarning(
            f"conflict-{call[stand]}-{call[other]}",
            "track_conflict",
            "urgent",
            say(
                "{train} and {other} are both due on track {track} at {station}",
                "{station}の{track}番線で{train}と{other}が競合",
                other=working.number(call.item(other)),
                **words(stand),
            ),
            Text(
                "One will wait for the other, unless it is given another track.",
                "着発線を変更しなければ、一方が待たされます。",
            ),
            max(visits.working.item(stands.take[each]) for each in (stand, other)),
            call.item(stand),
        )


def _clashes(day: Forecast, tracks: Ints, coming: np.ndarray) -> Iterator[tuple[int, int]]:
    """Each stand that orders have changed, with the first that overlaps it.

    Slots are the timetable's times, until a new sequence says who has each track when.
    """
    stands, visits, uses = day.network.stands, day.visits, day.allocation.uses
    slot = visits.slot // TICKS
    since = slot[stands.take]
    until = np.where(stands.clear == visits.never, NEVER, slot[stands.clear])
    until = np.maximum(until, since + 1)
    changed = ~uses.as_planned[uses.of_kind(Wait.TRACK)] | stands.changed
    over = day.time[stands.clear] < day.now
    over[stands.clear == visits.never] = False
    takes = day.time[stands.take]
    frees = day.time[stands.clear].astype(np.int64) + day.working.rules.track_reuse
    frees[stands.clear == visits.never] = NEVER
    told: set[tuple[int, int]] = set()
    for stand in where(changed & ~over & (tracks == day.allocation.tracks)).tolist():
        overlaps = (tracks == tracks[stand]) & (since < until[stand]) & (until > since[stand])
        overlaps &= ~over & (coming | coming[stand])
        # Delays may have drawn the two apart.
        overlaps &= (takes <= frees[stand]) & (takes[stand] <= frees)
        overlaps[stand] = False
        if len(others := where(overlaps)):
            other = others.item(np.argmin(since[others]))
            if (other, stand) not in told:
                told.add((stand, other))
                yield stand, other
