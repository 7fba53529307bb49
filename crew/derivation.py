"""Legal duties for a bare timetable, with a few reserves.

The day is swept once. Each piece goes to a crew that is waiting at its station, or else to a new
one. Every rule is kept with room to spare, so that a small delay raises no warning.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from crew.bases import choose_stations, teach
from crew.checks import Crews
from crew.pieces import cut_pieces, knowledge
from crew.roster import TASKS, Aboard, Duty, LabourRules, Leg, Roster, Task
from crew.travel import BY_TAXI, Journey, Ways, joined, journey, legs_of, taxi_times
from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.traffic.arrays import NEVER, NONE, Flags, where
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog

_USED = 0.82  # the share of each longest time that a duty is planned to take
_SLACK = 3 * MINUTE  # added to each shortest time
_LONGEST_IDLE = 2 * HOUR
_LATE, _EARLY = 22 * HOUR, 7 * HOUR  # duties that end after, or start before, may be joined
_NIGHT_SLACK = HOUR
_RESERVES = 0.08  # of a base's duties that are at work at once


@dataclass(eq=False)
class _Crew:
    base: int
    sign_on: int
    way_out: list[Leg]
    spell: int  # when its continuous work began
    fed: int
    pieces: list[int] = field(default_factory=list)


def derive_roster(baseline: Baseline, rules: LabourRules | None = None) -> Roster:
    rules, day = rules or LabourRules(), Forecast(DayLog(baseline), 0)
    taxi = taxi_times(baseline.layout, rules.taxi_kmh)
    homes, reliefs = choose_stations(day, rules, taxi)
    pieces = cut_pieces(day, rules, reliefs)
    bases = teach(day, pieces, homes, taxi)
    ways = Ways(pieces, taxi, rules.change_trains + _SLACK, -DAY)
    builder = _Builder(day, rules, ways, homes, knowledge(day, pieces, bases))
    duties = (duty for task in TASKS[: 1 + rules.conductors] for duty in builder.duties(task))
    return Roster(rules, bases, frozenset(reliefs), tuple(duties))


def derive_duties(crews: Crews) -> list[Duty]:
    """For the work that a roster leaves uncovered. Only one with no duties at all gets reserves."""
    rules, roster = crews.rules, crews.roster
    ways = Ways(crews.pieces, crews.taxi, rules.change_trains + _SLACK, -DAY)
    homes = [crews.layout.station_index[base.station] for base in roster.bases]
    # What no base knows is still given a crew, and a warning.
    builder = _Builder(crews.day, rules, ways, homes, crews.known | ~crews.known.any(axis=0))
    if not roster.duties:
        return [duty for task in TASKS[: 1 + rules.conductors] for duty in builder.duties(task)]
    prefix = "X"
    while any(name.startswith(prefix) for name in crews.duties):
        prefix += "X"
    return [
        duty
        for task, pieces in crews.uncovered.items()
        for duty in builder.working(task, pieces, prefix + task[0].upper())
    ]


class _Builder:
    def __init__(
        self, day: Forecast, rules: LabourRules, ways: Ways, homes: list[int], known: Flags
    ) -> None:
        self.layout, self.rules, self.ways = day.working.layout, rules, ways
        self.homes, self.known, self.pieces = homes, known, ways.pieces
        self.departs, self.arrives = ways.pieces.departs.tolist(), ways.pieces.arrives.tolist()
        self.length = int(_USED * rules.longest_duty)

    def duties(self, task: Task) -> list[Duty]:
        letter = task[0].upper()
        duties = self.working(task, where(~self.pieces.empty | (task == "drive")).tolist(), letter)
        reserves = enumerate(self._reserves(duties), 1)
        return duties + [replace(duty, id=f"{letter}R{n}") for n, duty in reserves]

    def working(self, task: Task, pieces: Sequence[int], prefix: str) -> list[Duty]:
        crews = sorted(self._sweep(pieces), key=lambda crew: crew.sign_on)
        width = len(str(len(crews)))
        duties = [self._duty(f"{prefix}{n:0{width}}", task, c) for n, c in enumerate(crews, 1)]
        self._join_nights(crews, duties)
        return duties

    def _sweep(self, wanted: Sequence[int]) -> list[_Crew]:
        crews, pieces = [], self.pieces
        waiting: dict[int, list[_Crew]] = defaultdict(list)
        for piece in wanted:
            here, departs = waiting[pieces.origin.item(piece)], self.departs[piece]
            here[:] = (c for c in here if self.arrives[c.pieces[-1]] > departs - _LONGEST_IDLE)
            ranked = sorted(here, key=lambda crew: self._rank(crew, piece))
            if crew := next((crew for crew in ranked if self._takes(crew, piece)), None):
                here.remove(crew)
            else:
                crews.append(crew := self._fresh(piece))
            crew.pieces.append(piece)
            waiting[pieces.destination.item(piece)].append(crew)
        return crews

    def _rank(self, crew: _Crew, piece: int) -> tuple[bool, bool, int]:
        """The formation's own crew first; one that is waiting for its own formation last."""
        last = crew.pieces[-1]
        onward = self.pieces.onward.item(last)
        return onward != piece, onward > piece, self.arrives[last]

    def _takes(self, crew: _Crew, piece: int) -> bool:
        rules, last, departs = self.rules, crew.pieces[-1], self.departs[piece]
        gap, stays = departs - self.arrives[last], self.pieces.onward[last] == piece
        if gap < (self.pieces.turn[last] if stays else self.ways.change):
            return False
        spell = departs if gap >= rules.pause + _SLACK else crew.spell
        fed = departs if gap >= rules.meal + 2 * _SLACK else crew.fed
        arrives = self.arrives[piece]
        home = self.ways.taxi.item(self.pieces.destination[piece], self.homes[crew.base])
        if (
            arrives - spell > _USED * rules.longest_drive
            or arrives - fed > _USED * rules.meal_within
            or arrives + home + rules.finish > crew.sign_on + self.length
            or not self.known[crew.base, piece]
        ):
            return False
        crew.spell, crew.fed = spell, fed
        return True

    def _fresh(self, piece: int) -> _Crew:
        """From the nearest base that knows the piece, by the last train that gets it there."""
        origin, departs = self.pieces.origin.item(piece), self.departs[piece]
        knowing = where(self.known[:, piece]).tolist()
        base = min(knowing, key=lambda base: self.ways.taxi[self.homes[base], origin])
        home = self.homes[base]
        by_taxi = departs - self.ways.taxi.item(home, origin)
        made = Journey(by_taxi, departs, *[NONE if home == origin else BY_TAXI] * 2)
        for start in range(departs, by_taxi - HOUR // 2, -5 * MINUTE) if home != origin else ():
            ride = journey(self.ways, home, start, NONE, origin, piece, departs)
            if ride.board >= 0:
                made = ride
                break
        sign_on = self._sign_on(made.departs)
        way_out = legs_of(self.ways, self.layout, made, home, origin)
        return _Crew(base, sign_on, way_out, departs, sign_on)

    def _sign_on(self, departs: int) -> int:
        return (departs - self.rules.prepare - _SLACK) // MINUTE * MINUTE

    def _sign_off(self, arrives: int) -> int:
        return -(-(arrives + self.rules.finish) // MINUTE) * MINUTE

    def _duty(self, name: str, task: Task, crew: _Crew) -> Duty:
        last, home = crew.pieces[-1], self.homes[crew.base]
        place, free = self.pieces.destination.item(last), self.arrives[last]
        limit = crew.sign_on + (self.length + self.rules.longest_duty) // 2 - self.rules.finish
        back = journey(self.ways, place, free, last, home, NONE, limit)
        if back.arrives == NEVER:
            back = journey(self.ways, place, free, last, home, NONE, NEVER - 1)
        way_back = legs_of(self.ways, self.layout, back, place, home)
        legs = joined([*crew.way_out, *self._work(crew), *way_back])
        base = self.layout.stations[home].id
        return Duty(name, task, base, base, base, crew.sign_on, self._sign_off(back.arrives), legs)

    def _work(self, crew: _Crew) -> list[Leg]:
        return [Aboard(self.pieces.first.item(p), self.pieces.last.item(p)) for p in crew.pieces]

    def _join_nights(self, crews: list[_Crew], duties: list[Duty]) -> None:
        """A late crew sleeps where it ends, and works an early duty of its base from there."""
        mornings: dict[tuple[int, int], list[int]] = defaultdict(list)
        for index, crew in enumerate(crews):
            if self.departs[crew.pieces[0]] < _EARLY and self.arrives[crew.pieces[-1]] < _LATE:
                mornings[crew.base, self.pieces.origin.item(crew.pieces[0])].append(index)
        late = (n for n, crew in enumerate(crews) if self.arrives[crew.pieces[-1]] >= _LATE)
        for index in sorted(late, key=lambda n: self.arrives[crews[n].pieces[-1]]):
            last = crews[index].pieces[-1]
            place, sign_off = self.pieces.destination.item(last), self._sign_off(self.arrives[last])
            early, lodging = mornings[crews[index].base, place], self.layout.stations[place].id
            for other in early:
                sign_on = self._sign_on(self.departs[crews[other].pieces[0]])
                if sign_on + DAY - sign_off >= self.rules.overnight_rest + _NIGHT_SLACK:
                    evening, morning = duties[index], duties[other]
                    away = lodging != evening.base
                    duties[index] = replace(
                        evening,
                        end=lodging,
                        sign_off=sign_off,
                        legs=evening.legs[: len(evening.legs) - away],
                        resumes=morning.id,
                    )
                    duties[other] = replace(
                        morning, start=lodging, sign_on=sign_on, legs=morning.legs[away:]
                    )
                    early.remove(other)
                    break

    def _reserves(self, duties: list[Duty]) -> Iterator[Duty]:
        """In shifts that overlap by an hour, and cover each base's day."""
        by_base: dict[str, list[Duty]] = defaultdict(list)
        for duty in duties:
            by_base[duty.base].append(duty)
        length = self.length // HOUR * HOUR or self.length
        for base, own in by_base.items():
            first, last = min(d.sign_on for d in own), max(d.sign_off for d in own)
            shifts = max(1, math.ceil((last - first - HOUR) / max(length - HOUR, HOUR)))
            for shift in range(shifts):
                start = first + shift * (last - first - length) // max(shifts - 1, 1)
                start = start // (30 * MINUTE) * (30 * MINUTE)
                moments = range(start, start + length, HOUR)
                busiest = max(sum(d.sign_on <= t < d.sign_off for d in own) for t in moments)
                for _ in range(math.ceil(_RESERVES * busiest)):
                    times = start, start + length
                    yield Duty("", own[0].task, base, base, base, *times, reserve=True)
