"""What depot staff enter in the day's log, and the fleet as those entries leave it."""

from typing import Annotated, Literal, Self

from msgspec import Meta
from msgspec.structs import replace

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.decision import Decision, StationId, Time, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog
from rescheduling.traffic.reading import Note
from rescheduling.traffic.refusal import Refusal
from rolling_stock.fleet import Cell, Fleet, Inspection, Reservation, Unit, WarningKind, Withdrawn
from rolling_stock.roster import MONTH
from rolling_stock.wording import INSPECTIONS, WARNINGS


class FleetDecision(Decision, frozen=True):
    """It changes no train, only what is known or wanted of the fleet."""

    right = "maintain"
    news = True

    def applied(self, fleet: Fleet, now: int) -> Fleet:
        raise NotImplementedError

    def is_done(self, day: Forecast) -> bool:
        return True


class UnitDecision(FleetDecision, frozen=True):
    formation: str

    def completed(self, day: Forecast) -> Self:
        day.working.formation_index(self.formation)
        return self

    def subjects(self) -> set[tuple[str, object]]:
        return {("formation", self.formation)}

    def applied(self, fleet: Fleet, now: int) -> Fleet:
        units = (self._unit(u, fleet, now) if u.id == self.formation else u for u in fleet.units)
        return replace(fleet, units=tuple(units))

    def _unit(self, unit: Unit, fleet: Fleet, now: int) -> Unit:
        raise NotImplementedError


@register
class OutOfUse(UnitDecision, frozen=True, tag="out_of_use"):
    """A formation must stay in the next depot that it reaches, until it is returned to use.

    `days` is how many days after this one that is expected to last.
    """

    reason: Note = ""
    days: Annotated[int, Meta(ge=0, le=MONTH)] = 0

    def describe(self, day: Forecast) -> Text:
        why = f": {self.reason}" if self.reason else ""
        return say("{f} out of use{why}", "{f} 使用停止{why}", f=self.formation, why=why)

    def _unit(self, unit: Unit, fleet: Fleet, now: int) -> Unit:
        since = unit.withdrawn.since if unit.withdrawn else now
        return replace(unit, withdrawn=Withdrawn(self.reason, since, self.days))


@register
class ReturnToUse(UnitDecision, frozen=True, tag="return_to_use"):
    """Ends a formation's time out of use, and its reservations."""

    def describe(self, day: Forecast) -> Text:
        return say("{f} released for service", "{f} 使用再開", f=self.formation)

    def _unit(self, unit: Unit, fleet: Fleet, now: int) -> Unit:
        return replace(unit, withdrawn=None, reservations=())


@register
class Reserve(UnitDecision, frozen=True, tag="reserve"):
    """A formation must stand at a station from `since` until `until` today, for a task."""

    task: Note
    station: StationId
    since: Time
    until: Time

    def completed(self, day: Forecast) -> Self:
        day.require_future(self.until)
        if self.until <= self.since:
            raise Refusal("It must end after it starts.", "終了は開始より後にしてください。")
        if not day.working.layout.station(self.station).stabling:
            name = day.working.layout.station(self.station).name
            raise Refusal("{s} has no siding or depot.", "{s}には留置線がありません。", s=name)
        return UnitDecision.completed(self, day)

    def describe(self, day: Forecast) -> Text:
        return say(
            "{f} reserved at {station}, {since} to {until}: {task}",
            "{f} 役車指定：{station} {since}〜{until}（{task}）",
            f=self.formation,
            station=day.working.layout.station(self.station).name,
            since=clock(self.since),
            until=clock(self.until),
            task=self.task,
        )

    def _unit(self, unit: Unit, fleet: Fleet, now: int) -> Unit:
        reservation = Reservation(self.task, self.station, max(self.since, now), self.until)
        return replace(unit, reservations=(*unit.reservations, reservation))


@register
class Inspected(UnitDecision, frozen=True, tag="inspected"):
    """An inspection has been done today. A periodic one includes the short one."""

    inspection: Inspection

    def describe(self, day: Forecast) -> Text:
        what = INSPECTIONS[self.inspection]
        return say("{f}: {what} done", "{f} {what}完了", f=self.formation, what=what)

    def _unit(self, unit: Unit, fleet: Fleet, now: int) -> Unit:
        return inspected(unit, self.inspection, fleet)


@register
class SwitchWarning(FleetDecision, frozen=True, tag="switch_warning"):
    """Turns off, or on again, one kind of warning, or one formation's, or one kind for one."""

    on: bool
    warning: WarningKind | Literal[""] = ""
    formation: str = ""

    def completed(self, day: Forecast) -> Self:
        if self.formation:
            day.working.formation_index(self.formation)
        elif not self.warning:
            raise Refusal("Name a warning or a formation.", "警報の種類か編成を指定してください。")
        return self

    def describe(self, day: Forecast) -> Text:
        return say(
            "Warnings {state}: {what}, {whom}",
            "警報を{state}：{what}（{whom}）",
            state=Text("on", "表示") if self.on else Text("off", "非表示"),
            what=WARNINGS[self.warning] if self.warning else Text("every kind", "全種類"),
            whom=self.formation or Text("every formation", "全編成"),
        )

    def applied(self, fleet: Fleet, now: int) -> Fleet:
        which = {(str(self.warning), self.formation)}
        return replace(
            fleet, silenced=fleet.silenced - which if self.on else fleet.silenced | which
        )


@register
class AssignWorkings(FleetDecision, frozen=True, tag="assign_workings"):
    """Sets the coming days: for each from tomorrow, each formation's morning and evening working.

    Both are indexes in the grid's workings. The days after these follow the roster.
    """

    days: Annotated[tuple[tuple[Cell, ...], ...], Meta(max_length=MONTH)]

    def completed(self, day: Forecast) -> Self:
        everyone = list(range(len(day.working.baseline.homes)))
        for cells in self.days:
            if any(sorted(cell[half] for cell in cells) != everyone for half in (0, 1)):
                raise Refusal(
                    "Each working needs one formation on each day.",
                    "すべての運用に毎日1編成ずつ割り当ててください。",
                )
        return self

    def subjects(self) -> set[tuple[str, object]]:
        return {("roster", "")}

    def describe(self, day: Forecast) -> Text:
        en = "Workings set for {n} days" if len(self.days) > 1 else "Tomorrow's workings set"
        if not self.days:
            return Text("Workings follow the roster from tomorrow", "翌日以降は月間運用計画どおり")
        return say(en, "翌日から{n}日間の運用を確定", n=len(self.days))

    def applied(self, fleet: Fleet, now: int) -> Fleet:
        return replace(fleet, ahead=self.days)


def inspected(unit: Unit, inspection: Inspection, fleet: Fleet) -> Unit:
    unit = replace(unit, short_on=fleet.date)
    return replace(unit, periodic_on=fleet.date, km=0) if inspection == "periodic" else unit


def fleet_after(fleet: Fleet, log: DayLog) -> Fleet:
    for entry in log.in_force.values():
        if isinstance(entry.content, FleetDecision):
            fleet = entry.content.applied(fleet, entry.time)
    return fleet
