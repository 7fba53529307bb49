"""Which services run on which dates."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cache
from statistics import mode
from typing import NamedTuple

from rescheduling.railway.dates import Dates
from rescheduling.railway.errors import BadInput
from rescheduling.railway.gtfs.feed import Feed
from rescheduling.railway.tables import number

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATES_COMPARED = 70


class _Period(NamedTuple):
    service: str
    first: date
    last: date
    weekdays: tuple[bool, ...]


class Calendar:
    def __init__(self, feed: Feed, trips: Counter[str]) -> None:
        """`trips` counts the trips of each service that matters. Faults go to the feed's list."""
        self._feed, self._trips = feed, trips
        self._periods: list[_Period] = []
        self._added: dict[date, set[str]] = defaultdict(set)
        self._removed: dict[date, set[str]] = defaultdict(set)
        periods = self._rows("calendar", "start_date", "end_date", *_WEEKDAYS)
        exceptions = self._rows("calendar_dates", "date", "exception_type")
        written = [cell for _, row in periods for cell in row[1:3]] + [r[1] for _, r in exceptions]
        self._read_date = cache(Dates(written).read)
        for where, (service, first, last, *days) in periods:
            ends = self._date(where, first), self._date(where, last)
            weekdays = tuple(self._choice(where, day or "0", (0, 1)) == 1 for day in days)
            self._periods.append(_Period(service, *ends, weekdays))
        for where, (service, day, kind) in exceptions:
            changes = self._added if self._choice(where, kind, (1, 2)) == 1 else self._removed
            changes[self._date(where, day)].add(service)

    def _rows(self, name: str, *columns: str) -> list[tuple[str, list[str]]]:
        with self._feed.problems.at():
            table = self._feed.optional(name)
            rows = table.rows(["service_id", *columns], only=self._trips or None)
            return [(table.where, row) for row in rows]
        return []

    def _date(self, where: str, cell: str) -> date:
        try:
            return self._read_date(cell)
        except BadInput as error:
            self._feed.problems.add(where, str(error).replace("2026-04-03", "20260403"))
            return date.min

    def _choice(self, where: str, cell: str, allowed: tuple[int, int]) -> float | None:
        if number(cell) not in allowed:
            cure = "write {} or {}".format(*allowed)
            self._feed.problems.add(where, f"{cell!r} has no meaning here", cure)
        return number(cell)

    def unlisted(self) -> list[str]:
        """The services that have trips, but that neither table mentions."""
        listed = {period.service for period in self._periods}
        listed = listed.union(*self._added.values(), *self._removed.values())
        return [service for service in self._trips if service not in listed]

    def services(self, day: date) -> set[str]:
        usual = {
            period.service
            for period in self._periods
            if period.first <= day <= period.last and period.weekdays[day.weekday()]
        }
        return usual - self._removed.get(day, set()) | self._added.get(day, set())

    def require(self, day: date) -> set[str]:
        """The services of a date on which something must run."""
        if services := self.services(day):
            return services
        first, last = self.covered()
        raise BadInput(
            f"{self._feed.name}: no train runs on {day}; the calendar covers {first} to {last}, "
            f"so choose a date such as {self._nearest(day, 1)[0]}"
        )

    def usual_date(self, today: date) -> date:
        """Today, or else the nearest ordinary date, on the same day of the week if there is one."""
        if self.services(today):
            return today
        first, last = self.covered()
        near = self._nearest(today, _DATES_COMPARED)
        near = [day for day in near if day.weekday() == today.weekday()] or near
        trips = [sum(self._trips[service] for service in self.services(day)) for day in near]
        chosen = near[trips.index(mode(trips))]
        self._feed.note(
            "dates chosen",
            f"{self._feed.name}: no train runs today, so this is the timetable of {chosen}; "
            f"the calendar covers {first} to {last}",
        )
        return chosen

    def covered(self) -> tuple[date, date]:
        first = next(self._running(date.min, 1), None)
        if first is None:
            raise BadInput(
                f"{self._feed.name}: the trains run on no date; "
                "list each service_id of trips.txt in calendar.txt or calendar_dates.txt"
            )
        return first, next(self._running(date.max, -1))

    def _nearest(self, day: date, count: int) -> list[date]:
        found = {
            running
            for step in (1, -1)
            for _, running in zip(range(count), self._running(day, step), strict=False)
        }
        return sorted(found, key=lambda other: (abs(other - day), other))[:count]

    def _running(self, start: date, step: int) -> Iterator[date]:
        """The dates with trains from `start` onwards, or backwards if `step` is -1."""
        spans = [(p.first, p.last) for p in self._periods if any(p.weekdays)]
        spans += [(day, day) for day in self._added]
        # Negated ordinals let one loop go either way.
        reached = step * start.toordinal()
        for first, last in sorted(sorted(step * day.toordinal() for day in s) for s in spans):
            for ordinal in range(max(first, reached), last + 1):
                if self.services(day := date.fromordinal(step * ordinal)):
                    yield day
            reached = max(reached, last + 1)
