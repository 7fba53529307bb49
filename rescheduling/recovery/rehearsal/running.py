"""A train on its way from station to station."""

import numpy as np

from rescheduling.recovery.rehearsal.agenda import Acts
from rescheduling.recovery.rehearsal.giving_way import GivingWay
from rescheduling.recovery.rehearsal.legs import Leg
from rescheduling.recovery.rehearsal.occupation import after
from rescheduling.recovery.rehearsal.stage import RETRY, Stage
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.restraints import list_closures


class Running:
    def __init__(self, stage: Stage, giving_way: GivingWay) -> None:
        self._giving_way = giving_way
        self.stage, self.agenda, self.field, day = stage, stage.agenda, stage.field, stage.day
        self._running: list[int] = day.working.calls.running.tolist()
        self._windows: dict[int, list[tuple[int, int, int]]] = {}  # by call event
        windows = list_closures(day.log, day.allocation.uses, day.allocation.resources).windows
        events = np.repeat(day.visits.call_event, np.diff(windows.start)).tolist()
        for event, *window in zip(events, *(each.tolist() for each in windows[1:]), strict=True):
            self._windows.setdefault(event, []).append(tuple(window))

    def run(self, leg: Leg, call: int, track: int, time: int) -> Acts[int]:
        """It is ready to leave a track at some time or, with NONE, it left then.

        Returns the track on which it ends.
        """
        stage, field = self.stage, self.field
        while call < leg.last:
            if track != NONE:
                yield from self._wait_to_leave(leg, call, time)
                time, event = self.agenda.now, 2 * call + DEPARTURE
                stage.note(event)
                field.vacate(track, leg, (time, stage.planned[event]))
                self.enter(leg, call, time)
                self._tell(call)
            call += 1
            track = yield from self._arrive(leg, call, time)
            time = self.agenda.now + stage.dwell[call]
        field.holders[track].remove(leg)
        return track

    def _wait_to_leave(self, leg: Leg, call: int, time: int) -> Acts[None]:
        stage, agenda, field, event = self.stage, self.agenda, self.field, 2 * call + DEPARTURE
        planned, rules = stage.planned[event], field.rules
        agenda.rank = (planned + stage.planned[event + 1]) // 2
        yield max(time, stage.floor[event]), NONE
        if field.line[call] == NONE:
            return
        line, hopeless = field.lines[field.line[call]], stage.hopeless(agenda.now)
        since = agenda.now
        while (time := self._giving_way.until(call, since)) > agenda.now:
            yield min(time, agenda.now + RETRY), field.station[call]
        while True:
            time = max(agenda.now, after(line.entered, rules.headway, planned))
            if line.single and line.heading != field.station[call + 1]:
                time = max(agenda.now, after(line.left, rules.meet, planned))
            for opens, closes, _ in self._windows.get(event, ()):
                time = closes if opens <= time < closes else time
            if agenda.now < hopeless:
                if len(line.trains) >= line.room:
                    time = hopeless
                elif line.single and call >= leg.claimed and not field.is_clear(leg, call):
                    time = agenda.now + RETRY
            if time <= agenda.now:
                return
            yield time, field.station[call]

    def enter(self, leg: Leg, call: int, time: int) -> None:
        field = self.field
        if field.line[call] != NONE:
            line = field.lines[field.line[call]]
            line.trains.append(leg)
            line.entered = time, self.stage.planned[2 * call + DEPARTURE]
            if line.single and call >= leg.claimed:
                field.claim(leg, call)

    def _arrive(self, leg: Leg, call: int, left: int) -> Acts[int]:
        stage, agenda, field, event = self.stage, self.agenda, self.field, 2 * call
        time = max(left + self._running[call - 1], stage.floor[event])
        for opens, closes, slowed in self._windows.get(event, ()):
            if opens <= left < closes:
                time = max(time, left + slowed)
        yield time, NONE
        station, planned = field.station[call], stage.planned[event]
        line = None if field.line[call - 1] == NONE else field.lines[field.line[call - 1]]
        while line and line.trains[0] is not leg:
            yield NEVER, station
        if line and not line.single:
            time = after(line.left, field.rules.headway, planned)
            if time > agenda.now:
                yield time, NONE
        since = agenda.now
        while (track := _partner(leg) if call == leg.last else NONE) == NONE:
            track, time = stage.platform(call, since, starting=False)
            if time <= agenda.now:
                break
            yield min(time, stage.hopeless(since)), station
        field.holders[track].append(leg)
        stage.note(event, track)
        if line:
            line.trains.popleft()
            line.left = agenda.now, planned
            if line.single:
                field.give_up(leg, call - 1)
        self._tell(call - 1)
        return track

    def _tell(self, hop: int) -> None:
        self.agenda.tell(self.field.station[hop])
        self.agenda.tell(self.field.station[hop + 1])


def _partner(leg: Leg) -> int:
    """The track of a portion that this one is to join."""
    onward = (each.onward for each in leg.brings if each.onward and each.then == "stay")
    waiting = (other for each in onward for other in each.takes if other.then == "stay")
    return next((each.track for each in waiting if each.track != NONE), NONE)
