"""Each leg in turn gets its formations and a platform, and goes from station to station."""

from collections.abc import Collection

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.recovery.obstruction import expected_end
from rescheduling.recovery.rehearsal.agenda import Acts, Agenda
from rescheduling.recovery.rehearsal.legs import Leg, Script, Standing, list_legs
from rescheduling.recovery.rehearsal.occupation import Occupation, after
from rescheduling.recovery.rehearsal.stand_ins import StandIns
from rescheduling.recovery.tactics import Tactics
from rescheduling.traffic.arrays import NEVER, NONE
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.restraints import list_closures
from rescheduling.traffic.working import TICKS

_ON_TIME = 30
_CALM = 20 * MINUTE  # with every train on time and on its own track, after which it ends
_FOR_ITS_OWN_TRACK = 45  # how long a train waits, although another is free
_HOPELESS = 25 * MINUTE  # a train then forces its way, and the forecast must untangle that
_RETRY = MINUTE


class Rehearsal:
    def __init__(
        self,
        day: Forecast,
        tactics: Tactics,
        since: int,
        handovers: Collection[int],
        turns: Collection[int],
        fixed: Collection[int],
    ) -> None:
        """A train that is due before `since` keeps its formations."""
        self.day, self.tactics, self.since, self.turns = day, tactics, since, turns
        self.legs, self.standings = list_legs(day, handovers, fixed)
        self.first_links = {each: each.onward for each in self.standings}
        self.agenda, self.field, calls = Agenda(day.now), Occupation(day), day.working.calls
        self.stand_ins = StandIns(day, tactics, self.standings, self.agenda, self.field)
        places = {each.station for each in self.standings if each.end in handovers}
        here = [each for each in self.standings if each.before and each.station in places]
        self.stand_ins.hand_over(
            (each for each in here if each.end in handovers),
            (each for each in here if each.end in turns),
        )
        self.until = expected_end(day)
        self.times: dict[int, int] = {}  # by call event
        self.shunts: dict[int, int] = {}  # the same, for taking and clearing a platform
        self.tracks: dict[int, int] = {}  # by the call with which each is taken
        # Trains are put back in their own slots for as long as an earlier plan had moved them.
        moved = day.working.slots[day.working.slots != calls.times().astype(np.int64) * TICKS]
        self._upset = max(self.until, int(moved.max(initial=0)) // TICKS)
        self._free: list[Standing] = []
        self._planned: list[int] = day.working.planned.times().tolist()
        self._dwell, self._running = calls.dwell.tolist(), calls.running.tolist()
        floor = np.where(day.moving, day.floor[day.visits.event_of], calls.times())
        self._floor: list[int] = floor.tolist()
        self._windows: dict[int, list[tuple[int, int, int]]] = {}
        windows = list_closures(day.log, day.allocation.uses, day.allocation.resources).windows
        events = np.repeat(day.visits.call_event, np.diff(windows.start)).tolist()
        for event, *window in zip(events, *(each.tolist() for each in windows[1:]), strict=True):
            self._windows.setdefault(event, []).append(tuple(window))

    def script(self) -> Script:
        links = {each.key: each.start for each in self._free if each.is_worked}
        return Script(links, self.stand_ins.round_trips)

    def play(self, before: Forecast, script: Script | None = None) -> None:
        """From where trains are in a forecast with the same past."""
        agenda, happened = self.agenda, before.happened
        under_way = []
        for leg in self.legs:
            moved = int(happened[2 * leg.first + DEPARTURE : 2 * leg.last + 1].sum())
            event, leg.formed = 2 * leg.first + moved, moved > 0
            if not moved:
                appears = min(self._planned[2 * leg.first], leg.due - self.tactics.worth)
                agenda.add(self._start(leg), appears, leg.due)
            elif event < 2 * leg.last:
                under_way.append((before.times.item(event), event, leg))
        for time, event, leg in sorted(under_way, key=lambda each: each[:2]):
            self._resume(leg, event, time, before.ordered_track(event // 2))
        for standing in self.standings:
            self._find(standing, before)
        self._free = [each for each in self.standings if each.free]
        if script:
            self.tactics = self.tactics._replace(cancel_past=0)
            self.stand_ins.follow(script, self.legs, self.standings)
            for each in self._free:
                if each.onward and each.onward is not self.first_links[each]:
                    self._upset = max(self._upset, each.onward.due)
                self._leave_platform(each)
        agenda.run(lambda: agenda.now > self._upset + _CALM and agenda.is_quiet())

    def _resume(self, leg: Leg, event: int, time: int, track: int) -> None:
        call, field = event // 2, self.field
        if event % 2 == DEPARTURE:
            claimed = self._enter(leg, call, time, call)
            self.agenda.add(self._run(leg, call, NONE, time, claimed), 0, leg.due)
        else:
            field.holders[track].append(leg)
            self.agenda.add(self._run(leg, call, track, time + self._dwell[call], call), 0, leg.due)

    def _find(self, standing: Standing, before: Forecast) -> None:
        if standing.onward and standing.onward.formed:
            standing.free = False
        elif standing.before is None:
            standing.arrived = standing.cleared = 0
            self.field.stabled[standing.station] += len(standing.formations)
            self.stand_ins.present[standing.station] += [standing] * standing.free
        elif before.happened[2 * standing.end]:
            arrived = before.times.item(2 * standing.end)
            cleared = max(arrived + self._dwell[standing.end], self._floor[2 * standing.end + 1])
            gone = standing.then != "stay" and cleared < before.now
            self._stand(standing, arrived, NONE if gone else before.ordered_track(standing.end))
            if gone:
                standing.cleared = cleared
                self.field.stabled[standing.station] += len(standing.formations) * (
                    standing.then == "stable"
                )

    def _note(self, event: int, track: int = NONE) -> None:
        now = self.times[event] = self.agenda.now
        if track != NONE:
            self.tracks[event // 2] = track
        if now > self._planned[event] + _ON_TIME or track not in (
            NONE,
            self.field.track[event // 2],
        ):
            self._upset = max(self._upset, now)

    def _start(self, leg: Leg) -> Acts[None]:
        agenda, field, station = self.agenda, self.field, self.field.station[leg.first]
        track = yield from self._form(leg)
        if leg.cancelled:
            return
        ready = max(self.stand_ins.ready(each, leg, agenda.now) for each in leg.takes)
        for each in leg.takes:
            if each.track != NONE:
                field.vacate(each.track, each, (agenda.now, NEVER))
            elif each.then == "stable":
                field.stabled[each.station] -= len(each.formations)
                ready = max(ready, agenda.now + self._dwell[leg.first])
            each.track, each.free = NONE, False
        field.holders[track].append(leg)
        agenda.tell(station)
        yield from self._run(leg, leg.first, track, ready, leg.first)

    def _form(self, leg: Leg) -> Acts[int]:
        """Wait for formations and a platform; return that."""
        agenda, stand_ins, call = self.agenda, self.stand_ins, leg.first
        station, cancel_at = self.field.station[call], self._cancel_at(leg)
        waiting_since = NEVER
        while not leg.cancelled:
            now, own = agenda.now, leg.takes[0]
            track, free = self._platform(call, waiting_since, starting=True)
            if own.free and max(leg.due, now) >= self.since:
                if other := stand_ins.better(leg, now, crowded=free == NEVER):
                    stand_ins.exchange(leg, other)
                    self._leave_platform(own)
                elif own.arrived == NEVER and now >= cancel_at and stand_ins.cancel_round_trip(leg):
                    break
            for each in leg.takes:
                if stand_ins.is_in_the_way(each) and now >= leg.due - self.tactics.worth:
                    each.then = "stay"
            wake = max(now + _RETRY, leg.due + self.tactics.worth)
            if all(each.arrived < NEVER for each in leg.takes):
                here = [
                    each.track for each in leg.takes if each.track != NONE and each.then == "stay"
                ]
                ready = max(stand_ins.ready(each, leg, now) for each in leg.takes)
                appears = max(ready - self._dwell[call], self._planned[2 * call])
                if not here and now >= appears:
                    waiting_since = min(waiting_since, now)
                    track, free = self._platform(call, waiting_since, starting=True)
                    if free <= now:
                        self.shunts[2 * call], here = now, [track]
                        self.tracks.setdefault(call, track)
                if here:
                    self._settle(leg)
                    return here[0]
                wake = appears if now < appears else min(free, wake)
            if now > self.until + 24 * 60 * MINUTE:
                leg.cancelled = True
            yield wake, station
        return NONE

    def _cancel_at(self, leg: Leg) -> int:
        tactics = self.tactics
        if not tactics.cancel_past or leg.due < max(self.since, self.until + tactics.cancel_from):
            return NEVER
        return leg.due + tactics.cancel_past

    def _settle(self, leg: Leg) -> None:
        leg.formed = True
        for each in leg.takes:
            if each in (present := self.stand_ins.present[each.station]):
                present.remove(each)

    def _platform(self, call: int, since: int, *, starting: bool) -> tuple[int, int]:
        """The track to take, and when, for a train that has wanted one since some time."""
        field, now, planned = self.field, self.agenda.now, self._planned[2 * call]
        own = field.track[call]
        if now >= max(since, self.until) + _HOPELESS:
            return own, now
        if (time := field.free_at(own, planned, now)) <= now + _FOR_ITS_OWN_TRACK:
            return own, time
        patience = min(since, now) + _FOR_ITS_OWN_TRACK
        others = field.choices(call, starting=starting)
        time, track = min(
            [(time, own), *((max(field.free_at(t, planned, now), patience), t) for t in others)]
        )
        return track, time

    def _run(self, leg: Leg, call: int, track: int, time: int, claimed: int) -> Acts[None]:
        """It is ready to leave a track at some time or, with NONE, it left then."""
        agenda, field = self.agenda, self.field
        while call < leg.last:
            if track != NONE:
                yield from self._wait_to_leave(leg, call, time, claimed)
                time = agenda.now
                self._note(2 * call + DEPARTURE)
                field.vacate(track, leg, (time, self._planned[2 * call + DEPARTURE]))
                claimed = self._enter(leg, call, time, claimed)
                self._tell(call)
            track = yield from self._arrive(leg, call + 1, time)
            call += 1
            time = agenda.now + self._dwell[call]
        field.holders[track].remove(leg)
        for standing in leg.brings:
            self._stand(standing, agenda.now, track)

    def _wait_to_leave(self, leg: Leg, call: int, time: int, claimed: int) -> Acts[None]:
        agenda, field, event = self.agenda, self.field, 2 * call + DEPARTURE
        agenda.rank = (self._planned[event] + self._planned[event + 1]) // 2
        yield max(time, self._floor[event]), NONE
        if field.line[call] == NONE:
            return
        line, rules, planned = field.lines[field.line[call]], field.rules, self._planned[event]
        hopeless = max(agenda.now, self.until) + _HOPELESS
        while True:
            time = max(agenda.now, after(line.entered, rules.headway, planned))
            if line.single and line.heading != field.station[call + 1]:
                time = max(agenda.now, after(line.left, rules.meet, planned))
            for opens, closes, _ in self._windows.get(event, ()):
                time = closes if opens <= time < closes else time
            barred = (
                line.single
                and call >= claimed
                and not field.is_clear(leg, field.way_to_loop(leg, call))
            )
            if agenda.now < hopeless and (barred or len(line.trains) >= line.room):
                time = min(hopeless, agenda.now + _RETRY) if barred else hopeless
            if time <= agenda.now:
                return
            yield time, field.station[call]

    def _enter(self, leg: Leg, call: int, time: int, claimed: int) -> int:
        """Returns the call up to which single track is now kept for it."""
        field = self.field
        if field.line[call] == NONE:
            return claimed
        line = field.lines[field.line[call]]
        line.trains.append(leg)
        line.entered = time, self._planned[2 * call + DEPARTURE]
        if line.single and call >= claimed:
            field.claim(leg, hops := field.way_to_loop(leg, call))
            return hops.stop
        return claimed

    def _arrive(self, leg: Leg, call: int, left: int) -> Acts[int]:
        agenda, field, event = self.agenda, self.field, 2 * call
        time = max(left + self._running[call - 1], self._floor[event])
        for opens, closes, slowed in self._windows.get(event, ()):
            if opens <= left < closes:
                time = max(time, left + slowed)
        yield time, NONE
        station, planned = field.station[call], self._planned[event]
        line = None if field.line[call - 1] == NONE else field.lines[field.line[call - 1]]
        while line and line.trains[0] is not leg:
            yield NEVER, station
        if line and (time := after(line.left, field.rules.headway, planned)) > agenda.now:
            if not line.single:
                yield time, NONE
        since = agenda.now
        while (track := self._partner(leg) if call == leg.last else NONE) == NONE:
            track, time = self._platform(call, since, starting=False)
            if time <= agenda.now:
                break
            yield min(time, max(since, self.until) + _HOPELESS), station
        field.holders[track].append(leg)
        self._note(event, track)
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

    def _partner(self, leg: Leg) -> int:
        """The track of a portion that this one is to join."""
        onward = (each.onward for each in leg.brings if each.onward and each.then == "stay")
        waiting = (other for each in onward for other in each.takes if other.then == "stay")
        return next((each.track for each in waiting if each.track != NONE), NONE)

    def _stand(self, standing: Standing, time: int, track: int) -> None:
        standing.arrived, standing.track = time, track
        if standing.free:
            self.stand_ins.present[standing.station].append(standing)
        if track != NONE:
            self.stand_ins.spare_the_shunts(standing)
            self.field.holders[track].append(standing)
            self._leave_platform(standing)
        if standing.onward:
            self.agenda.tell(self.field.station[standing.start])

    def _leave_platform(self, standing: Standing) -> None:
        if standing.track != NONE and standing.then != "stay":
            self.agenda.add(self._clear(standing), 0, 0)

    def _clear(self, standing: Standing) -> Acts[None]:
        agenda, field, event = self.agenda, self.field, 2 * standing.end + DEPARTURE
        ends = standing.end in self.day.working.baseline.ends
        yield max(standing.arrived + self._dwell[standing.end], self._floor[event] * ends), NONE
        while standing.track != NONE and standing.then == "stable" and not field.has_room(standing):
            if self.day.working.baseline.can_wait_outside(
                standing.station, returns=bool(standing.onward)
            ):
                standing.then = "leave"
                break
            yield NEVER, standing.station
        if standing.track != NONE and standing.then != "stay":
            field.stabled[standing.station] += len(standing.formations) * (
                standing.then == "stable"
            )
            field.vacate(standing.track, standing, (agenda.now, self._planned[event]))
            standing.track, standing.cleared, self.shunts[event] = NONE, agenda.now, agenda.now
            agenda.tell(standing.station)
