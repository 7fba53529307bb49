"""What the crew office enters in the day's log, and the roster as those entries leave it."""

from typing import Annotated, Self

from msgspec import Meta, Struct
from msgspec.structs import replace

from crew.roster import Aboard, Duty, LabourRules, Leg, Roster, Taxi
from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.decide import about
from rescheduling.traffic.decision import Decision, Time, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.working import WorkingTimetable

DutyId = Annotated[str, Meta(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]
_NAMED = 8  # duties in a log entry's wording


class CrewDecision(Decision, frozen=True):
    """It changes no train. Whether its duties exist is for `actions.veto`, which has the roster."""

    right = "crew"
    news = True

    def duty_ids(self) -> list[str]:
        return []

    def subjects(self) -> set[tuple[str, object]]:
        return {("duty", each) for each in self.duty_ids()}

    def is_done(self, day: Forecast) -> bool:
        return True


class NewLegs(Struct, frozen=True, forbid_unknown_fields=True):
    duty: DutyId
    legs: Annotated[tuple[Leg, ...], Meta(max_length=400)]  # all of them, from signing on

    def require_sense(self, working: WorkingTimetable) -> None:
        for leg in self.legs:
            if isinstance(leg, Taxi):
                sound = {leg.origin, leg.destination} <= working.layout.station_index.keys()
            else:
                sound = leg.first < leg.last <= working.last_call(working.checked(leg.first))
            if not sound:
                raise Refusal(
                    "Each leg of {duty} must run forwards on one train, or between two stations.",
                    "{duty}行路の各乗務は、1本の列車の区間か2駅間の移動にしてください。",
                    duty=self.duty,
                )


@register
class ChangeDuties(CrewDecision, frozen=True, tag="change_duties"):
    """Gives some duties new legs. They change together, and are withdrawn together."""

    duties: Annotated[tuple[NewLegs, ...], Meta(min_length=1)]

    def duty_ids(self) -> list[str]:
        return [each.duty for each in self.duties]

    def completed(self, day: Forecast) -> Self:
        for each in self.duties:
            each.require_sense(day.working)
        return self

    def describe(self, day: Forecast) -> Text:
        names = self.duty_ids()
        shown = listed([*names[:_NAMED], *["…"] * (len(names) > _NAMED)])
        return say("Duties changed: {names}", "行路変更：{names}", names=shown)


class _OfOneDuty(CrewDecision, frozen=True):
    duty: DutyId

    def duty_ids(self) -> list[str]:
        return [self.duty]


@register
class CrewAbsent(_OfOneDuty, frozen=True, tag="crew_absent"):
    """A duty's crew can work no further than the next relief. The log does not say why."""

    def describe(self, day: Forecast) -> Text:
        return say("The crew of {d} cannot work", "{d}行路の乗務員が乗務不能", d=self.duty)


@register
class CrewLate(_OfOneDuty, frozen=True, tag="crew_late"):
    """A duty's crew will not sign on before `until`."""

    until: Time

    def describe(self, day: Forecast) -> Text:
        en, ja = "The crew of {d} will sign on at {time}", "{d}行路の出勤遅れ（{time}見込み）"
        return say(en, ja, d=self.duty, time=clock(self.until))


@register
class SetLabourRules(CrewDecision, frozen=True, tag="set_labour_rules"):
    """Today's duties are checked by these from now on, and later days' are built by them."""

    rules: LabourRules

    def subjects(self) -> set[tuple[str, object]]:
        return {("labour rules", "")}

    def describe(self, day: Forecast) -> Text:
        return Text("Labour rules changed", "乗務員の勤務条件を変更")


def roster_after(morning: Roster, log: DayLog) -> Roster:
    rules, duties = morning.rules, {duty.id: duty for duty in morning.duties}

    def change(name: str, **fields: object) -> None:
        if name in duties:
            duties[name] = replace(duties[name], **fields)

    for revision, entry in log.decisions.items():
        assert isinstance(entry.content, Decision)
        # A withdrawal makes a new version too, since the crew must be told of it.
        if isinstance(subject := about(log, entry.content), ChangeDuties):
            for name in duties.keys() & subject.duty_ids():
                change(name, version=duties[name].version + 1)
        match entry.content if revision in log.in_force else None:
            case ChangeDuties(changed):
                for each in changed:
                    change(each.duty, legs=each.legs)
            case CrewAbsent(name):
                change(name, absent=True)
            case CrewLate(name, until):
                change(name, late_until=until)
            case SetLabourRules(new):
                rules = new
    return replace(morning, rules=rules, duties=tuple(duties.values()))


def worked_hops(duty: Duty) -> list[int]:
    legs = (leg for leg in duty.legs if isinstance(leg, Aboard) and not leg.rides)
    return [hop for leg in legs for hop in range(leg.first, leg.last)]
