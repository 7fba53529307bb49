"""A desk with a fleet beside it."""

from msgspec.structs import replace

from rescheduling.traffic.day_file import day_file
from rolling_stock.checks import Stock
from rolling_stock.derivation import derive_fleet
from rolling_stock.repairs import repair
from tests.conflicts import conflicts
from tests.traffic.desk import Desk


def with_depots(plan, depots, types=None):
    """`types` gives the type of each formation that is not of type M."""
    stations = tuple(replace(each, depot=each.id in depots) for each in plan.stations)
    formations = tuple(replace(f, type=(types or {}).get(f.id, "M")) for f in plan.formations)
    return replace(plan, stations=stations, formations=formations)


class Depot(Desk):
    def __init__(self, plan, now="00:00"):
        super().__init__(plan, now)
        self.fleet = derive_fleet(self.log.baseline)

    @property
    def stock(self):
        return Stock(self.day, self.fleet)

    def change_unit(self, name, **fields):
        units = tuple(replace(u, **fields) if u.id == name else u for u in self.fleet.units)
        self.fleet = replace(self.fleet, units=units)

    def stock_warnings(self, kind=None):
        return [
            w.words.en for w in self.stock.warnings() if kind in (None, w.kind[len("stock_") :])
        ]

    def repair(self, kind=None, **options):
        """Accepts the proposal, and returns it."""
        wanted = [w.id for w in self.stock.warnings() if kind in (None, w.kind[len("stock_") :])]
        proposal = repair(self.stock, wanted, **options)
        if proposal.steps:
            self.decide(*(decision for step in proposal.steps for decision in step.decisions))
        assert conflicts(day_file(self.day)) == []
        return proposal
