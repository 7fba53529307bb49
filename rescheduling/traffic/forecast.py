"""The forecast: when each train will arrive and depart if nobody does anything more."""

import datetime

import numpy as np

from rescheduling.railway.plan import (
    Call,
    Formation,
    Leg,
    Line,
    Plan,
    Section,
    Station,
    Track,
    Train,
)
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text
from rescheduling.traffic.arrays import NEVER, NONE, UNKNOWN, Flags, Ints, full, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decision import Decision
from rescheduling.traffic.foresight import Prediction, foresee
from rescheduling.traffic.history import History, awaited, ceilings, feed_state, recall
from rescheduling.traffic.kernels import Bounds
from rescheduling.traffic.log import DayLog, Entry
from rescheduling.traffic.memo import cached_property, kept
from rescheduling.traffic.observations import Reports, Source
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.restraints import Floor, list_estimates, list_floors
from rescheduling.traffic.runs import Run
from rescheduling.traffic.solve import Allocation, Solution, allocate, solve


class Forecast:
    """A pure function of the log and `now`. Methods take call ids and call events."""

    def __init__(self, log: DayLog, now: int) -> None:
        self.log, self.now = log, now
        self.network = log.book.network
        self.working, self.visits = self.network.working, self.network.visits
        self.feed = feed_state(log.seen, now)

    @cached_property
    def history(self) -> History:
        return recall(self.network, self.log.seen)

    @cached_property
    def floors(self) -> list[Floor]:
        return list_floors(self.log, self.now)

    @cached_property
    def allocation(self) -> Allocation:
        return allocate(self.network, self.log.seen)

    @cached_property
    def awaited(self) -> Flags:
        if self.feed != "live":
            return np.zeros(self.visits.events, np.bool_)
        return awaited(self.network, self.history, self.allocation.uses, self.log.seen)

    @cached_property
    def foreseen(self) -> Prediction:
        return foresee(self)

    @property
    def solution(self) -> Solution:
        return self._solved[0]

    @property
    def time(self) -> Ints:
        """By the network's events."""
        return self._solved[0].time

    @property
    def gone(self) -> Flags:
        """By the network's events: the movements that have happened."""
        return self._solved[1]

    @cached_property
    def _solved(self) -> tuple[Solution, Flags]:
        log, history, moves = self.log, self.history, self.visits.moves
        known, floor = history.ceiling < NEVER, self.floor
        bounds = Bounds(floor, history.ceiling, history.fixed)
        unreported = moves & ~history.fixed & (known | (floor < self.now))
        if not unreported.any():
            return solve(
                log, self.allocation, bounds, _only(history.fixed, history.time)
            ), moves & known
        # An unreported train is taken to have kept its place among the reported ones.
        settled = history.fixed & (history.time < min(log.seen.settled, log.seen.doubted))
        first = solve(log, self.allocation, bounds, _only(settled, history.time))
        gone = moves & (known | (first.time < self.now))
        if np.array_equal(settled, history.fixed):
            return first, gone
        # What is still to come then follows the sequence in which trains really ran.
        floor = np.where(moves & ~gone, np.maximum(floor, self.now), floor)
        bounds = Bounds(floor, ceilings(self.network, gone, first.time), gone)
        begun = np.zeros(len(first.tracks), np.bool_)
        begun[self.network.stands.of_visit[where(gone) // 2]] = True
        allocation = self.allocation.keeping(self.network, first.tracks, begun)
        return solve(log, allocation, bounds, _only(gone, first.time)), gone

    @cached_property
    def floor(self) -> Ints:
        """By the network's events: the earliest that each can be, whatever other trains do."""
        history, floor = self.history, self.visits.working.copy()
        assumed = history.source == Source.ASSUMED
        pending = self.visits.moves & (history.ceiling == NEVER) & ~assumed
        floor[assumed] = history.time[assumed]
        floor[pending] = np.maximum(floor[pending], self.log.seen.settled)
        floor[self.awaited & ~assumed] = np.maximum(floor[self.awaited & ~assumed], self.now)
        for events, times in ((self.foreseen.events, self.foreseen.time), list_estimates(self.log)):
            floor[events] = np.maximum(floor[events], times)
        for event, time, _, _ in self.floors:
            floor[event] = max(floor[event], time)
        floor[self.visits.dawn] = 0
        return floor

    def with_order(self, *orders: Decision) -> "Forecast":
        """What more orders would do. They are not checked."""
        added: tuple[Decision | Reports, ...] = (self._assumed, *orders)
        contents = enumerate(added, self.log.revision + 1)
        return Forecast(self.log.after(Entry(n, self.now, each) for n, each in contents), self.now)

    @cached_property
    def _assumed(self) -> Reports:
        return self.assumptions()

    def assumptions(self) -> Reports:
        """The entry that keeps the unreported past as it is, whatever is decided next."""
        history = self.history
        guessed = self.gone & ~history.fixed
        events = where(guessed | ((history.source == Source.ASSUMED) & ~self.gone))
        call_events = self.visits.call_event[events]
        times = [
            t if g else None
            for t, g in zip(self.time[events].tolist(), guessed[events], strict=True)
        ]
        tracks = np.where(guessed[events], self.visit_tracks[events // 2], NONE)
        stabled = sorted(self._stabled() - self.log.book.stabled)
        return Reports("assumed", call_events.tolist(), times, tracks.tolist(), stabled)

    def _stabled(self) -> set[int]:
        """The calls after which orders have sent whole trains to a siding by now."""
        runs, rests = self.network.movements
        ended = [rest for rest in rests if rest.before != NONE]
        shunted = {rest.before for rest in ended if rest.then == "stable" and not rest.planned}
        shunted -= {rest.before for rest in ended if rest.then != "stable"}
        # The newest order may be what sent it there, and the move began no sooner.
        began = np.maximum(self.time[2 * self.visits.last + DEPARTURE], self.log.seen.settled)
        cleared = began + self.working.rules.shunt < self.now
        return {runs[run].last for run in shunted if cleared[run]}

    @cached_property
    def floors_by_event(self) -> dict[int, list[Floor]]:
        found: dict[int, list[Floor]] = {}
        for floor in self.floors:
            found.setdefault(floor.event, []).append(floor)
        for event, time in np.column_stack(list_estimates(self.log)).tolist():
            found.setdefault(event, []).append(Floor(event, time, "estimate"))
        return found

    @cached_property
    def times(self) -> Ints:
        """By call event; UNKNOWN where the train is not there."""
        return self._by_call_event(self.time, UNKNOWN)

    @cached_property
    def moving(self) -> Flags:
        """By call event: a train with a formation makes this movement."""
        return self._by_call_event(self.visits.moves, 0).astype(np.bool_)

    @cached_property
    def happened(self) -> Flags:
        return self._by_call_event(self.gone, 0).astype(np.bool_)

    @cached_property
    def pending(self) -> Flags:
        return self.moving & ~self.happened

    @cached_property
    def track(self) -> Ints:
        """By call. A train that arrives on one track and leaves from another gives the second."""
        track = self.working.calls.track.copy()
        track[self.visits.call] = self.solution.tracks[self.network.stands.of_visit]
        return track

    def ordered_track(self, call: int) -> int:
        """The one that an order for a call is about: its arrival's, if it has one."""
        arrival = self.visits.event_of[2 * call]
        if not self.moving[2 * call]:
            return self.track.item(call)
        return int(self.solution.tracks[self.network.stands.of_visit[arrival // 2]])

    @cached_property
    def track_number(self) -> Ints:
        """By call: the index of its track among the station's."""
        return self.track - self.working.layout.first_track[self.working.calls.station]

    @cached_property
    def visit_tracks(self) -> Ints:
        """The same by visit, which tells apart two runs that meet at one call."""
        first_track = self.working.layout.first_track[self.working.calls.station[self.visits.call]]
        return self.solution.tracks[self.network.stands.of_visit] - first_track

    @cached_property
    def delay(self) -> Ints:
        """By call event, against the plan; 0 where there is no movement."""
        return np.where(self.moving, self.times - self.working.planned.times(), np.int32(0))

    def _by_call_event(self, values: Ints | Flags, missing: int) -> Ints:
        found, event_of = full(len(self.visits.event_of), missing), self.visits.event_of
        found[event_of != NONE] = values[event_of[event_of != NONE]]
        return found

    def time_of(self, event: int) -> int:
        """The forecast time or, with no formation to forecast, the working timetable's."""
        if self.moving[event]:
            return self.times.item(event)
        calls = self.working.calls
        return int((calls.departure if event % 2 else calls.arrival)[event // 2])

    def run_of(self, event: int) -> Run | None:
        if not self.moving[event]:
            return None
        return self.network.movements.runs[self.visits.run.item(self.visits.event_of[event] // 2)]

    def formations(self, event: int) -> tuple[int, ...]:
        run = self.run_of(event)
        return run.formations if run else ()

    def require_scheduled(self, event: int) -> None:
        """Refuse unless the working timetable has this movement."""
        working, call = self.working, event // 2
        hop = call if event % 2 == DEPARTURE else call - 1
        if hop < 0 or not working.calls.onward[hop]:
            if event % 2 == DEPARTURE:
                raise Refusal(
                    "{train} ends at {station}.",
                    "{train}は{station}止まりです。",
                    **working.words(call),
                )
            raise Refusal(
                "{train} starts at {station}.",
                "{train}は{station}始発です。",
                **working.words(call),
            )
        if not working.runs[hop]:
            raise Refusal(
                "{train} is cancelled at {station}.",
                "{train}は{station}で運休です。",
                **working.words(call),
            )

    def require_movement(self, event: int) -> None:
        self.require_scheduled(event)
        if not self.moving[event]:
            raise Refusal(
                "{train} has no formation at {station}. Give it one first.",
                "{train}は{station}で編成が未定です。先に編成を充当してください。",
                **self.working.words(event // 2),
            )

    def require_pending(self, event: int) -> None:
        """Refuse unless the movement is still to come. It need not have a formation."""
        self.require_scheduled(event)
        if self.happened[event]:
            words = self.working.words(event // 2) | {"time": clock(self.time_of(event))}
            if event % 2 == DEPARTURE:
                raise Refusal(
                    "That is in the past: {train} left {station} at {time}.",
                    "過去のことは変更できません。{train}は{time}に{station}を発車済みです。",
                    **words,
                )
            raise Refusal(
                "That is in the past: {train} reached {station} at {time}.",
                "過去のことは変更できません。{train}は{time}に{station}に到着済みです。",
                **words,
            )

    def require_future(self, time: int) -> None:
        if time < self.now:
            raise Refusal(
                "{time} is in the past. It is now {now}.",
                "{time}は過去の時刻です。現在は{now}です。",
                time=clock(time, exact=True),
                now=clock(self.now, exact=True),
            )


@kept()
def undisturbed(baseline: Baseline) -> Forecast:
    return Forecast(DayLog(baseline), 0)


def _only(events: Flags, time: Ints) -> Ints:
    return np.where(events, time, np.int32(UNKNOWN))


def tiny_plan(departs: int = 0) -> Plan:
    """One train between two stations, on which kernels are loaded."""
    name, ends = Text.same(""), ("a", "b")
    stations = tuple(Station(end, name, (Track("1"),), stabling=1) for end in ends)
    calls = Call("a", departs, departs, "1", "1"), Call("b", departs + 60, departs + 60, "1", None)
    train = Train("1", "1", "", calls)
    formation = Formation("1", "a", (Leg("1", 0, 1, "stable"),))
    sections = (Section(*ends, 1, (Line("1", None),)),)
    return Plan(name, "UTC", datetime.date.min, stations, sections, (), (train,), (formation,))


def warm_up() -> None:
    """Load the compiled kernels, so that the first real forecast need not."""
    day = Forecast(DayLog(Baseline(tiny_plan())), 30)
    ceilings(day.network, day.gone, day.time)
