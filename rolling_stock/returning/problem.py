"""The return as arrays, and what each formation could do if it were alone.

Days count from tomorrow. A *period* is half a day, so period `p` is on day `p // 2`.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import Flags
from rolling_stock import roster
from rolling_stock.fleet import EVENING, MORNING, Cell, Fleet, Working

LONGEST = 21  # days
IMPOSSIBLE = 1000
_EXCHANGE = 30 * MINUTE  # between a formation coming in at midday and going out as another

Days = NDArray[np.int64]
Pins = Mapping[tuple[int, int], Cell]  # by unit and day


def links_at_midday(morning: Working, evening: Working) -> bool:
    one, other = morning.pause, evening.pause
    meet = one and other and one.depot == other.depot and one.since + _EXCHANGE <= other.until
    return morning is evening or bool(meet)


class Problem:
    def __init__(
        self, fleet: Fleet, places: Sequence[str], pins: Pins | None = None, own_depot: bool = False
    ) -> None:
        """`fleet` is tomorrow morning's, and `places` has where each unit will be.

        With `own_depot`, a formation changes its round only at its own depot, or to get back from
        another depot's workings to its own.
        """
        self.fleet, self.notes = fleet, list[Text]()
        units, workings = fleet.units, fleet.workings
        self.interval = fleet.limits.short_days
        self.rostered = np.array(roster.rostered(fleet, LONGEST + self.interval + 2))
        self.inspects = np.array(
            [
                [bool(w.short and w.short.half == half) for w in workings]
                for half in (MORNING, EVENING)
            ]
        )
        self.last = np.array([max((u.short_on - fleet.date).days, -self.interval) for u in units])
        self.links = self._links(own_depot)
        starts = self._starts(places)
        self.allowed = np.array([[unit.type in w.types for w in workings] for unit in units])
        self.allowed = np.repeat(self.allowed[None], 2 * LONGEST + 1, axis=0)  # by period
        self.allowed[0] &= np.array([w.start for w in workings]) == np.array(starts)[:, None]
        if own_depot:
            self._keep_first_night_at_home(starts)
        for (unit, day), cell in (pins or {}).items():
            for half, working in enumerate(cell):
                self.allowed[2 * day + half, unit] &= np.arange(len(workings)) == working
        self._add_wishes()

    def _links(self, own_depot: bool) -> list[Flags]:
        """For midday and for the night: by unit, which working can follow which."""
        workings, size = self.fleet.workings, len(self.fleet.workings)
        midday = np.array([[links_at_midday(a, b) for b in workings] for a in workings])
        night = np.array([[a.end == b.start for b in workings] for a in workings])
        if not own_depot:
            return [np.broadcast_to(each, (size, size, size)) for each in (midday, night)]
        homes = np.array([unit.depot for unit in self.fleet.units])[:, None]
        own = np.array([w.depot for w in workings]) == homes
        homeward = ~own[:, :, None] & own[:, None, :]
        same = np.eye(size, dtype=np.bool_)
        pauses, ends = (
            [w.pause.depot if w.pause else "?" for w in workings],
            [w.end for w in workings],
        )
        return [
            possible & (usual | homeward | (np.array(places) == homes)[:, :, None])
            for possible, usual, places in (
                (midday, same, pauses),
                (night, same[[w.successor for w in workings]], ends),
            )
        ]

    def _starts(self, places: Sequence[str]) -> list[str]:
        """Where too few formations stand, others are taken to run there empty overnight."""
        fleet = self.fleet
        cells = roster.at_their_places(
            fleet, [(u.rostered, u.rostered) for u in fleet.units], places
        )
        self.first_cells = [cell[MORNING] for cell in cells]
        starts = [fleet.workings[each].start for each in self.first_cells]
        for unit, place, start in zip(fleet.units, places, starts, strict=True):
            if place != start:
                en = "The counts do not match tonight, so {f} needs an empty move first."
                self.notes.append(
                    say(en, "滞泊本数が合わないため、{f}は先に回送が必要です。", f=unit.id)
                )
        return starts

    def _keep_first_night_at_home(self, starts: Sequence[str]) -> None:
        """Away from home a formation goes on with the round that it has fallen into."""
        workings = self.fleet.workings
        for index, (unit, given) in enumerate(zip(self.fleet.units, self.first_cells, strict=True)):
            if starts[index] != unit.depot:
                foreign = workings[given].depot != unit.depot
                free = [
                    n == given or (foreign and w.depot == unit.depot)
                    for n, w in enumerate(workings)
                ]
                self.allowed[0, index] &= np.array(free)

    def _add_wishes(self) -> None:
        """Inspections and times out of use. One that cannot be met even alone is noted."""
        fleet, workings = self.fleet, self.fleet.workings
        spare = np.array([working.spare for working in workings])
        for index, unit in enumerate(fleet.units):
            while self.last[index] < 0 and not self._can_return(index):
                self.last[index] += 1  # it is overdue, and is inspected as soon as it can be
            for day in range(min(LONGEST, unit.withdrawn.days + 1) if unit.withdrawn else 0):
                en = "{f} is out of use, but cannot be kept spare on day {n}."
                self._wish(
                    index, day, spare, spare, en, "使用停止中の{f}を{n}日目に予備にできません。"
                )
            day = roster.periodic_day(fleet, unit)
            if day < LONGEST:
                room = np.array(
                    [bool(fleet.slot((n, n), "periodic")) for n in range(len(workings))]
                )
                en = "{f} cannot get to its periodic inspection on day {n}."
                self._wish(index, day, room, room, en, "{f}は{n}日目の交番検査に間に合いません。")

    def _wish(self, unit: int, day: int, morning: Flags, evening: Flags, en: str, ja: str) -> None:
        periods = self.allowed[2 * day : 2 * day + 2, unit]
        before = periods.copy()
        periods &= np.array([morning, evening])
        if not self._can_return(unit):
            periods[:] = before
            self.notes.append(say(en, ja, f=self.fleet.units[unit].id, n=day + 1))

    def _can_return(self, unit: int) -> bool:
        return bool((self.needs(LONGEST, slice(unit, unit + 1))[0] <= self.last[unit]).any())

    def first_inspection(self, days: int) -> Days:
        """By unit: the first day from `days` on with a short inspection in its roster."""
        coming = np.asarray(self.inspects.any(axis=0))[self.rostered[days:]]
        return np.asarray(days + coming.argmax(axis=0))

    def needs(self, days: int, units: slice = slice(None)) -> list[Days]:
        """By period, unit and working: how lately a unit must have had its short inspection if
        it is to take that working, and be back on the roster after `days` days."""
        rostered = self.rostered[:, units]
        rows = np.arange(rostered.shape[1])
        need = np.full((len(rows), len(self.fleet.workings)), IMPOSSIBLE)
        later = np.arange(2 * days, len(self.allowed))
        fits = self.allowed[:, units][later[:, None], rows, rostered[later // 2]].all(axis=0)
        deadline = self.first_inspection(days)[units] - self.interval
        need[rows, rostered[days]] = np.where(fits, deadline, IMPOSSIBLE)
        found = [need]
        for period in reversed(range(2 * days)):
            day, half = divmod(period, 2)
            need = np.where(self.links[half][units], need[:, None, :], IMPOSSIBLE).min(axis=2)
            inspected = np.where(need <= day, day - self.interval, IMPOSSIBLE)
            need = np.where(self.inspects[half], inspected, need)
            found.append(need := np.where(self.allowed[period, units], need, IMPOSSIBLE))
        return found[::-1]

    def choices(self, days: int) -> list[Flags] | None:
        """By period, unit and working: whether it is on a way back. None if a unit has none."""
        needs, found = self.needs(days), []
        last = np.broadcast_to(self.last[:, None], needs[0].shape)
        for period, need in enumerate(needs):
            day, half = divmod(period, 2)
            found.append(open_ := (last >= need) & (need < IMPOSSIBLE))
            if not open_.any(axis=1).all():
                return None
            last = np.where(open_, np.where(self.inspects[half], day, last), -IMPOSSIBLE)
            last = np.where(self.links[half], last[:, :, None], -IMPOSSIBLE).max(axis=1)
        return found
