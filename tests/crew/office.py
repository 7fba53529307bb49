"""A desk with a roster beside it.

A duty is written as its base and its trains: `A 1 2`. `~3` rides train 3, and `1:A-C` is a part.
One with no trains is a reserve.
"""

from msgspec.structs import replace

from crew.checks import Crews
from crew.day_file import can_be_worked
from crew.repairs import Repair
from crew.roster import Aboard, Base, Duty, LabourRules, Roster
from crew.warnings import list_warnings
from rescheduling.railway.service_time import HOUR, MINUTE
from tests.traffic.desk import Desk


def rounds(count):
    """A stopping rule that needs no clock."""

    def start():
        left = iter(range(count))
        return lambda idle: next(left, None) is not None

    return start


class Office(Desk):
    def __init__(self, plan, duties=None, now="00:00", reliefs="", roster=None, **rules):
        super().__init__(plan, now)
        self.signed_on, self.rules = {}, LabourRules(conductors=False, **rules)
        self.roster = roster or self._roster(duties, reliefs)

    def _roster(self, written, reliefs):
        duties = tuple(self._duty(name, *text.split()) for name, text in written.items())
        everywhere = frozenset(self.log.baseline.layout.station_index)
        types = frozenset(each.type for each in self.log.baseline.plan.formations)
        bases = tuple(Base(base, everywhere, types) for base in sorted({d.base for d in duties}))
        return Roster(self.rules, bases, frozenset(reliefs) | {b.station for b in bases}, duties)

    def _duty(self, name, base, *trains):
        legs, calls = tuple(map(self._leg, trains)), self.log.baseline.calls
        if not legs:
            return Duty(name, "drive", base, base, base, 6 * HOUR, 14 * HOUR, reserve=True)
        sign_on = int(calls.departure[legs[0].first]) - 20 * MINUTE
        sign_off = int(calls.arrival[legs[-1].last]) + 10 * MINUTE
        return Duty(name, "drive", base, base, base, sign_on, sign_off, legs)

    def _leg(self, word):
        train, _, part = word.lstrip("~").partition(":")
        calls = self.day.working.calls_of(self.log.baseline.train_index[train])
        ends = (
            [self.call(train, each) for each in part.split("-")] if part else (calls[0], calls[-1])
        )
        return Aboard(*ends, word.startswith("~"))

    def change_duty(self, name, **fields):
        duties = (replace(d, **fields) if d.id == name else d for d in self.roster.duties)
        self.roster = replace(self.roster, duties=tuple(duties))

    @property
    def crews(self):
        return Crews(self.day, self.roster, self.signed_on)

    def crew_warnings(self):
        return [each.warning.words.en for each in list_warnings(self.crews)]

    def repair(self, wanted=None, count=40):
        """Accepts the proposal, and returns it."""
        proposal = Repair(self.crews, rounds(count), wanted).proposal()
        if proposal.steps:
            self.decide(*(decision for step in proposal.steps for decision in step.decisions))
        assert wanted or proposal.unsolved or can_be_worked(self.crews)
        return proposal

    def steps(self):
        return [step.words.en for step in self.repair().steps]
