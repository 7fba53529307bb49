"""A stopping train waits in a loop for a faster one that is close behind it."""

from collections import defaultdict

import numpy as np

from rescheduling.recovery.rehearsal.stage import Stage
from rescheduling.traffic.arrays import NONE, where
from rescheduling.traffic.calls import DEPARTURE

_HOPS = 4  # over which two trains' speeds are compared
_GAIN = 60  # seconds
_CAUGHT_UP = 300  # how much later a stopping train must be, to lose its turn


class GivingWay:
    def __init__(self, stage: Stage, patience: int) -> None:
        """No train waits longer than `patience`."""
        self.stage, self.patience, calls = stage, patience, stage.working.calls
        self._fast: dict[tuple[int, int], list[int]] = defaultdict(list)  # by station and line
        self._train: list[int] = calls.train.tolist()
        skips = stage.day.pending[DEPARTURE::2] & ~np.roll(calls.stops, -1) & (calls.line != NONE)
        for call in where(skips).tolist() if patience else ():
            self._fast[stage.field.station[call], stage.field.line[call]].append(call)

    def until(self, call: int, since: int) -> int:
        """When a train that has been ready to leave since some time should look again, or 0."""
        stage, field, now = self.stage, self.stage.field, self.stage.agenda.now
        fast = self._fast.get((field.station[call], field.line[call]))
        if not fast or now >= since + self.patience:
            return 0
        own, late = self._train[call], stage.late
        for other in fast:
            event, train = 2 * other + DEPARTURE, self._train[other]
            if train == own or train not in late or event in stage.times:
                continue
            # Trains that are both on time have the timetable's own order.
            comes = stage.planned[event] + late[train]
            near = comes <= since + self.patience and max(late[train], late.get(own, 0)) > _GAIN
            # The timetable may mean it to pass further on. Letting it by here would never end.
            behind = stage.planned[event] >= stage.planned[2 * call + DEPARTURE]
            if behind and late.get(own, 0) - late[train] <= _CAUGHT_UP:
                continue
            if near and self._gains(other, call) and self._can_pass(other):
                return since + self.patience
        return 0

    def _gains(self, fast: int, slow: int) -> bool:
        planned, hops = self.stage.planned, self.stage.working.shared_hops(fast, slow, None)
        shared = sum(1 for _ in zip(range(_HOPS), hops, strict=False))
        takes = [
            planned[2 * (call + shared)] - planned[2 * call + DEPARTURE] for call in (fast, slow)
        ]
        return takes[1] - takes[0] >= _GAIN

    def _can_pass(self, fast: int) -> bool:
        """It is here or the next to come, with a platform free for it."""
        stage, field = self.stage, self.stage.field
        if 2 * fast in stage.times:
            return True
        if fast == stage.working.first_calls[self._train[fast]] or field.line[fast - 1] == NONE:
            return False
        ahead = field.lines[field.line[fast - 1]].trains
        if ahead and not ahead[0].first < fast <= ahead[0].last:
            return False
        return any(not field.holders[track] for track in field.choices(fast, starting=False))
