"""What a railway gives of its own beside its plan: in TODS files, or in the upper sheets."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from controlroom.workbook import crew_sheets, desk_sheets, stock_sheets
from controlroom.workbook.kinds import ALL_SHEETS
from controlroom.workbook.reading import Reader
from controlroom.workbook.runs import read_runs
from crew.fitting import fit_roster
from crew.given import GivenCrews
from crew.roster import Roster
from rescheduling.passengers.demand import Journeys
from rescheduling.railway import gtfs, oudia
from rescheduling.railway.plan import Plan
from rescheduling.railway.sheets import PLAN_SHEETS
from rescheduling.railway.sheets.book import Book, Row, find_book
from rescheduling.railway.sources import Source
from rescheduling.railway.tables import plain_header
from rescheduling.railway.timetable import read_plan
from rescheduling.railway.tods.dated import dated_rows
from rescheduling.railway.tods.supplements import Supplemented, find_tods
from rescheduling.shunting.patterns import Patterns
from rescheduling.traffic.baseline import Baseline
from rolling_stock.fleet import Fleet
from rolling_stock.given import GivenStock, fit_fleet, retyped

READERS: dict[str, Callable[[Reader, list[Row]], object]] = {
    "formations": stock_sheets.read_formations,
    "roster": stock_sheets.read_roster,
    "inspection_limits": stock_sheets.read_limits,
    "duties": crew_sheets.read_duties,
    "bases": crew_sheets.read_bases,
    "labour_rules": crew_sheets.read_rules,
    "patterns": desk_sheets.read_recovery,
    "shunting": desk_sheets.read_shunting,
    "demand": desk_sheets.read_journeys,
}
_PLAN_NAMES = [plain_header(n) for s in PLAN_SHEETS for n in (s.name, s.name_ja, *s.other_names)]
_NOTES_SHOWN = 20


class Files(NamedTuple):
    book: Book
    tods: Supplemented | None = None


def files_of(source: Source) -> Files:
    """What a timetable brings with it."""
    if feed := gtfs.find_feed(source):
        return Files({}, find_tods(source, feed))
    if oudia.contents(source):
        return Files({})
    book = find_book(source, ALL_SHEETS, ignored=_PLAN_NAMES)
    return Files({name: rows for name, rows in book.items() if name in READERS})


class Own:
    """Each part is read when it is first asked for. A bad row is left out, and is a problem."""

    def __init__(self, plan: Plan, files: Files) -> None:
        self.plan, self._book, self._tods = plan, files.book, files.tods
        self._readers: list[Reader] = []

    @classmethod
    def read(
        cls, path: Path, date: datetime.date | None, routes: Sequence[str], diagram: str
    ) -> "Own":
        """A timetable with all that it brings. Any problem refuses it."""
        plan = read_plan(path, date, routes, diagram)
        own = cls(plan, files_of(Source.open(path)))
        own.check()
        return own

    def check(self) -> None:
        """Raises BadInput with every problem."""
        _ = self.stock, self.crews, self.patterns, self.shunting, self.journeys
        first, *others = self._readers
        for problem in (problem for reader in others for problem in reader.problems):
            first.problems.add("", problem)
        first.problems.check()

    def notes(self) -> list[str]:
        """The plan's, and all that was left out, eased or derived in place of the railway's own."""
        found = list(self.plan.notes)
        found += self.fleet.notes if self.stock != GivenStock() else ()
        found += self.roster.notes if self.crews != GivenCrews() else ()
        return [*found, *self.demand_notes]

    @cached_property
    def stock(self) -> GivenStock:
        reader, assigned = self._reader(), False
        if self._tods and "spares" not in self.plan.derived:
            table = self._tods.own("vehicle_assignments")
            rows = dated_rows(table, ["vehicle_id"], (), reader.problems)
            assigned = any(date == self.plan.date for date, _ in rows)
        given = GivenStock(
            stock_sheets.read_formations(reader, self._book.get("formations", [])),
            stock_sheets.read_roster(reader, self._book.get("roster", [])),
            stock_sheets.read_limits(reader, self._book.get("inspection_limits", [])),
            assigned,
        )
        return replace(given, notes=_passed_over(reader))

    @cached_property
    def crews(self) -> GivenCrews:
        """A sheet of duties takes the place of TODS's."""
        reader = self._reader()
        given = read_runs(reader, self._tods) if self._tods else GivenCrews()
        duties = crew_sheets.read_duties(reader, self._book.get("duties", [])) or given.duties
        bases, reliefs = crew_sheets.read_bases(reader, self._book.get("bases", []))
        rules = crew_sheets.read_rules(reader, self._book.get("labour_rules", []))
        return GivenCrews(duties, bases, reliefs, rules, given.people, _passed_over(reader))

    @cached_property
    def patterns(self) -> str:
        return desk_sheets.read_recovery(self._reader(), self._book.get("patterns", []))

    @cached_property
    def shunting(self) -> dict[str, Patterns]:
        return desk_sheets.read_shunting(self._reader(), self._book.get("shunting", []))

    @property
    def journeys(self) -> Journeys | None:
        return self._demand[0] if self._demand[0].passengers else None

    @property
    def demand_notes(self) -> list[str]:
        return self._demand[1][:_NOTES_SHOWN]

    @cached_property
    def _demand(self) -> tuple[Journeys, list[str]]:
        reader = self._reader()
        return desk_sheets.read_journeys(reader, self._book.get("demand", [])), reader.notes

    @cached_property
    def typed(self) -> Plan:
        """The plan with each formation's own type and cars."""
        return retyped(self.plan, self.stock)

    @cached_property
    def baseline(self) -> Baseline:
        return Baseline(self.typed)

    @cached_property
    def fleet(self) -> Fleet:
        return fit_fleet(self.baseline, self.stock)

    @cached_property
    def roster(self) -> Roster:
        return fit_roster(self.baseline, self.crews)

    def _reader(self) -> Reader:
        self._readers.append(Reader(self.plan))
        return self._readers[-1]


def _passed_over(reader: Reader) -> tuple[str, ...]:
    notes = [*(f"This is passed over. {each}" for each in reader.problems), *reader.notes]
    more = [f"{len(notes) - _NOTES_SHOWN} more rows are passed over"] * (len(notes) > _NOTES_SHOWN)
    return (*notes[:_NOTES_SHOWN], *more)
