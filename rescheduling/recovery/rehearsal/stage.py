"""What every part of a rehearsal shares: the clock, the railway, and the record of what happens."""

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.recovery.obstruction import expected_end
from rescheduling.recovery.rehearsal.agenda import Agenda
from rescheduling.recovery.rehearsal.occupation import Occupation
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.working import TICKS

RETRY = MINUTE
_ON_TIME = 30
_CALM = 20 * MINUTE  # with every train on time and on its own track, after which it ends
_FOR_ITS_OWN_TRACK = 45  # how long a train waits, although another is free
_HOPELESS = 25 * MINUTE


class Stage:
    def __init__(self, day: Forecast) -> None:
        working, calls = day.working, day.working.calls
        self.day, self.working, self.until = day, working, expected_end(day)
        self.agenda, self.field = Agenda(day.now), Occupation(day)
        self.planned: list[int] = working.planned.times().tolist()  # by call event
        floor = np.where(day.moving, day.floor[day.visits.event_of], calls.times())
        self.floor: list[int] = floor.tolist()
        self.dwell: list[int] = calls.dwell.tolist()
        self.times: dict[int, int] = {}  # by call event
        self.shunts: dict[int, int] = {}  # the same, for taking and clearing a platform
        self.tracks: dict[int, int] = {}  # by the call with which each is taken
        self.late: dict[int, int] = {}  # by train: its delay when it last moved
        self._train: list[int] = calls.train.tolist()
        # Trains are put back in their own slots for as long as an earlier plan had moved them.
        moved = working.slots[working.slots != calls.times().astype(np.int64) * TICKS]
        self.upset = max(self.until, int(moved.max(initial=0)) // TICKS)

    def note(self, event: int, track: int = NONE) -> None:
        now = self.times[event] = self.agenda.now
        if track != NONE:
            self.tracks[event // 2] = track
        late = self.late[self._train[event // 2]] = now - self.planned[event]
        astray = track not in (NONE, self.field.track[event // 2])
        if (astray or late > _ON_TIME) and now > self.upset:
            self.upset = now

    def is_calm(self) -> bool:
        return self.agenda.now > self.upset + _CALM and self.agenda.is_quiet()

    def hopeless(self, since: int) -> int:
        """When a waiting train forces its way. The forecast untangles that, or rejects the
        draft.
        """
        return max(since, self.until) + _HOPELESS

    def platform(self, call: int, since: int, *, starting: bool) -> tuple[int, int]:
        """The track to take, and when, for a train that has wanted one since some time."""
        field, now, planned = self.field, self.agenda.now, self.planned[2 * call]
        own = field.track[call]
        if (time := field.free_at(own, planned, now)) == now or now >= self.hopeless(since):
            return own, now
        if time <= now + _FOR_ITS_OWN_TRACK:
            return own, time
        patience, others = (
            min(since, now) + _FOR_ITS_OWN_TRACK,
            field.choices(call, starting=starting),
        )
        offers = ((max(field.free_at(each, planned, now), patience), each) for each in others)
        time, track = min([(time, own), *offers])
        return track, time
