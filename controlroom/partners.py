"""The stations, depots and crew offices, as a recovery plan consults them."""

from collections.abc import Callable, Collection, Sequence

from controlroom.workbook.own import Own
from crew.checks import Crews
from crew.day_file import can_be_worked
from crew.decisions import ChangeDuties
from crew.derivation import derive_roster
from crew.repairs import Repair, within
from crew.warnings import list_warnings
from rescheduling.railway.text import Text, say
from rescheduling.recovery.partners import Verdict
from rescheduling.shunting.arrangement import Drawing
from rescheduling.shunting.by_patterns import standing
from rescheduling.shunting.patterns import Patterns, derive_patterns
from rescheduling.shunting.posing import pose
from rescheduling.shunting.proposal import replan
from rescheduling.shunting.yard import Yard, yard_of
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.reading import read_decision
from rescheduling.traffic.wire import DayWarning
from rolling_stock.checks import Stock
from rolling_stock.derivation import derive_fleet
from rolling_stock.homecoming import bring_home

_QUICK_LOOK = 0.03  # seconds


class Desks:
    def __init__(self, stock: Stock, crews: Crews, patterns: Callable[[Yard], Patterns]) -> None:
        self._stock, self._crews, self._patterns = stock, crews, patterns

    @classmethod
    def derived(cls, day: Forecast) -> "Desks":
        """For a bare timetable."""
        baseline = day.working.baseline
        stock, crews = Stock(day, derive_fleet(baseline)), Crews(day, derive_roster(baseline))
        return cls(stock, crews, lambda yard: derive_patterns(baseline, yard))

    @classmethod
    def own(cls, day: Forecast, own: Own) -> "Desks":
        """For a timetable with whatever it brings."""
        baseline = day.working.baseline

        def patterns(yard: Yard) -> Patterns:
            given = own.shunting.get(baseline.layout.stations[yard.station].id)
            return given or derive_patterns(baseline, yard)

        return cls(Stock(day, own.fleet), Crews(day, own.roster), patterns)

    def crews_under(self, day: Forecast) -> Crews:
        return self._crews.under(day)

    def workings(self, day: Forecast, free: Collection[int], since: int) -> dict[int, int]:
        return bring_home(self._stock.under(day), free, since)

    def formations(self, day: Forecast) -> Sequence[DayWarning]:
        return self._stock.under(day).warnings()

    def station(self, day: Forecast, station: int, horizon: int) -> Verdict:
        patterns = self._patterns(yard_of(day.working.baseline, station))
        proposal = replan(day, pose(day, station, horizon), patterns).proposal
        return Verdict(
            [(s.words, read_decision(day, each)) for s in proposal.steps for each in s.decisions],
            [
                DayWarning(each.warning, "shunting", "caution", each.words, each.why, day.now, NONE)
                for each in proposal.unsolved
            ],
        )

    def conflicts(self, day: Forecast, station: int) -> Sequence[DayWarning]:
        problem, name = pose(day, station), day.working.layout.stations[station].name
        return [
            DayWarning(
                f"shunting-{station}-{number}",
                "shunting",
                "caution",
                say("{station}: {what}", "{station}：{what}", station=name, what=each.words),
                Text("Replan the station.", "構内計画を再作成してください。"),
                each.time,
                NONE,
            )
            for number, each in enumerate(
                Drawing(day, problem).standing(standing(problem)).conflicts
            )
        ]

    def uncrewed(self, day: Forecast) -> set[int]:
        repair = Repair(self.crews_under(day), within(_QUICK_LOOK))
        return {repair.crews.columns.first[run[0]] for _, run in repair.uncovered()}

    def crews(self, day: Forecast, seconds: float, until: int) -> Verdict:
        crews = self.crews_under(day)
        due = {each.warning.id for each in list_warnings(crews) if each.warning.time < until}
        repair = Repair(crews, within(max(seconds, _QUICK_LOOK)), due)
        after = crews.with_draft(repair.changes)
        left = (each.warning for each in list_warnings(after))
        changed = len(repair.changes)
        words = say("Change {n} crew duties", "乗務員の行路を{n}件変更", n=changed)
        return Verdict(
            [(words, ChangeDuties(tuple(repair.changes)))] if changed else [],
            [each for each in left if each.time < until],
            [repair.remedy(*each)[0] for each in repair.uncovered()],
            changed,
            can_be_worked(after),
        )
