"""The day's log, read from its first entry to its last."""

from collections.abc import Iterable
from copy import copy
from typing import NamedTuple, Self

from msgspec.structs import replace

from rescheduling.railway.plan import Train
from rescheduling.railway.text import Text
from rescheduling.traffic.amendments import Override, ReviseEnd, Withdrawal
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.decision import Decision, Order
from rescheduling.traffic.foresight import Foresight
from rescheduling.traffic.incidents import Incident
from rescheduling.traffic.lookup import Directory
from rescheduling.traffic.memo import cached_property
from rescheduling.traffic.network import Network
from rescheduling.traffic.observations import Observations, Reports
from rescheduling.traffic.working import WorkingTimetable

_NO_WORDS = Text.same("")


class Entry(NamedTuple):
    revision: int
    time: int
    content: Decision | Reports
    words: Text = _NO_WORDS

    @property
    def is_routine(self) -> bool:
        """Whether it was written by no person, and so is left out of the log on screen."""
        return isinstance(self.content, Reports) and self.content.source != "person"


class OrderBook:
    """The orders in force. Its network is kept, since most entries are reports that leave it be."""

    def __init__(
        self,
        baseline: Baseline,
        orders: dict[int, Order],
        extras: tuple[Train, ...] = (),
        stabled: frozenset[int] = frozenset(),
    ) -> None:
        """`stabled` outlives the orders that caused it: a finished shunt cannot be withdrawn."""
        self.baseline, self.orders, self.extras, self.stabled = baseline, orders, extras, stabled
        self._like: Network | None = None

    def revised(
        self, orders: dict[int, Order], extras: tuple[Train, ...], stabled: frozenset[int]
    ) -> "OrderBook":
        if (orders.keys(), extras, stabled) == (self.orders.keys(), self.extras, self.stabled):
            return self
        book = OrderBook(self.baseline, orders, extras, stabled)
        book._like = vars(self).get("network")
        return book

    def timetable(self, *more: Order) -> WorkingTimetable:
        """A new one, which the caller may edit."""
        working = WorkingTimetable(self.baseline, self.extras)
        working.stabled |= self.stabled
        for order in (*self.orders.values(), *more):
            order.apply(working)
        return working

    @cached_property
    def network(self) -> Network:
        working = self.timetable()
        return self._like.for_timetable(working) if self._like else Network(working)

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.network.working)


class DayLog:
    """The state of a day after some entries. `after` makes a new one, so it can be shared."""

    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline
        self.revision = self.logged = 0
        self.book = OrderBook(baseline, {})
        self.decisions: dict[int, Entry] = {}  # all of them, by revision
        self.in_force: dict[int, Entry] = {}  # orders, incidents and overrides
        self.withdrawn: frozenset[int] = frozenset()
        self.incidents: dict[int, Incident] = {}  # with their ends as revised
        self.seen = Observations(len(baseline.calls.train))

    @property
    def overrides(self) -> dict[int, int]:
        """The time for each call event."""
        contents = (entry.content for entry in self.in_force.values())
        return {each.event_id: each.time for each in contents if isinstance(each, Override)}

    @property
    def foresight(self) -> Foresight | None:
        contents = (entry.content for entry in self.in_force.values())
        return next((each for each in contents if isinstance(each, Foresight)), None)

    def concerns(self, revision: int) -> tuple[int, ...]:
        """A decision's revision, and that of the entry which it revises or withdraws."""
        content = self.decisions[revision].content
        if isinstance(content, ReviseEnd):
            return revision, content.incident
        return (revision, content.entry) if isinstance(content, Withdrawal) else (revision,)

    def calls_of(self, revision: int) -> list[int]:
        """The calls that a decision is about, itself or through the entry that it amends."""
        contents = (self.decisions[each].content for each in self.concerns(revision))
        return [call for each in contents if isinstance(each, Decision) for call in each.calls()]

    def after(self, entries: Iterable[Entry]) -> Self:
        log = copy(self)
        log.decisions, log.in_force = dict(self.decisions), dict(self.in_force)
        log.incidents, log.seen = dict(self.incidents), self.seen.copy()
        extras, stabled = self.book.extras, self.book.stabled
        for entry in entries:
            log._read(entry)
            if isinstance(entry.content, Reports):
                stabled = stabled.union(entry.content.stabled)
            elif isinstance(entry.content, Order) and (train := entry.content.extra_train()):
                extras += (train,)
                log.seen.add_calls(len(train.calls))
        orders = {r: e.content for r, e in log.in_force.items() if isinstance(e.content, Order)}
        log.book = self.book.revised(orders, extras, stabled)
        return log

    def _read(self, entry: Entry) -> None:
        self.revision, content = entry.revision, entry.content
        if not entry.is_routine:
            self.logged = entry.revision
        if isinstance(content, Reports):
            self.seen.record(content, entry.revision, entry.time)
            return
        self.decisions[entry.revision] = entry
        if isinstance(content, Withdrawal):
            self.withdrawn |= {content.entry}
            self.in_force.pop(content.entry, None)
            self.incidents.pop(content.entry, None)
        elif isinstance(content, ReviseEnd):
            if incident := self.incidents.get(content.incident):
                since = min(incident.start, content.until)
                self.incidents[content.incident] = replace(
                    incident, since=since, until=content.until
                )
                if content.until > incident.until:
                    self.seen.doubt(incident.until)
        else:
            self.in_force[entry.revision] = entry
            if isinstance(content, Incident):
                self.incidents[entry.revision] = content
                self.seen.doubt(content.start)
