"""A whole railway, ready to be written as sheets or as GTFS with TODS."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field

from controlroom.workbook import crew_sheets, desk_sheets, stock_sheets
from controlroom.workbook.own import Own
from crew.roster import Roster
from rescheduling.passengers.demand import Journeys
from rescheduling.passengers.settings import Settings
from rescheduling.railway.sheets import to_book
from rescheduling.railway.sheets.book import Book, Row
from rescheduling.shunting.patterns import Patterns
from rescheduling.traffic.baseline import Baseline
from rolling_stock.fleet import Fleet


@dataclass(frozen=True)
class Whole:
    baseline: Baseline
    fleet: Fleet
    roster: Roster
    patterns: str = ""
    shunting: Mapping[str, Patterns] = field(default_factory=dict)
    journeys: Journeys | None = None
    settings: Settings = field(default_factory=Settings)
    people: tuple[tuple[str, str], ...] = ()  # a duty and its employee

    @classmethod
    def of(cls, own: Own) -> "Whole":
        parts = own.baseline, own.fleet, own.roster, own.patterns, own.shunting, own.journeys
        return cls(*parts, people=own.crews.people)

    def book(self, language: str | None = None) -> Book:
        return to_book(self.baseline.plan, language) | self.upper_book()

    def upper_book(self, only: Container[str] | None = None) -> Book:
        baseline = self.baseline
        sheets: dict[str, Callable[[], Iterable[dict[str, str]]]] = {
            "formations": lambda: stock_sheets.formation_rows(self.fleet),
            "roster": lambda: stock_sheets.roster_rows(baseline.plan, self.fleet),
            "inspection_limits": lambda: stock_sheets.limit_rows(self.fleet.limits),
            "duties": lambda: crew_sheets.duty_rows(baseline, self.roster),
            "bases": lambda: crew_sheets.base_rows(baseline, self.roster),
            "labour_rules": lambda: crew_sheets.rule_rows(self.roster.rules),
            "patterns": lambda: desk_sheets.recovery_rows(self.patterns),
            "shunting": lambda: desk_sheets.shunting_rows(baseline, self.shunting),
            "demand": lambda: desk_sheets.journey_rows(baseline, self.journeys, self.settings),
        }
        wanted = (name for name in sheets if only is None or name in only)
        return {name: list(map(Row, sheets[name]())) for name in wanted}
