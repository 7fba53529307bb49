"""Reading a day's duties, the people on them, and where they are."""

from typing import cast

import msgspec
from django.utils.crypto import salted_hmac

from crew import wire
from crew.cards import Cards
from crew.checks import Crews
from crew.decisions import roster_after
from crew.given import GivenCrews
from crew.models import Assignment, CrewMember, MorningRoster
from crew.roster import LabourRules, Roster, Task
from crew.rows import duty_rows
from crew.tracking import InCab, Report, ReportKind, locate
from notices import alarms
from notices import store as notices
from notices.models import Terminal
from notices.rostering import DutyChange
from rescheduling.railway.japanese import each_in_both
from rescheduling.railway.models import Railway
from rescheduling.railway.text import Text
from rescheduling.traffic import store as days
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.held import held, once_a_day
from rescheduling.traffic.memo import cell
from rescheduling.traffic.models import Day
from rescheduling.traffic.turns import give_way

_DUE = Text("not confirmed, and the change is due", "未確認のまま変更時刻が接近")


@once_a_day
def roster_of(day: Day) -> Roster:
    return msgspec.json.decode(MorningRoster.objects.get(day=day).content, type=Roster)


def standing_rules(earlier: Day | None, given: GivenCrews) -> LabourRules | None:
    """Those that the crew office has set, unless the railway's files have given others since."""
    if earlier is None:
        return None
    morning = roster_of(earlier)
    rules = roster_after(morning, days.log_of(earlier)).rules
    if given.rules != morning.given_rules:
        return None
    unset = rules == morning.rules if morning.relaxed else rules == LabourRules()
    return None if unset and given.rules is None else rules


def crews_of(day: Day, forecast: Forecast | None = None) -> Crews:
    """Only someone with an account, or whom the simulator plays, is expected to sign on."""
    reporting = day.assignments.exclude(member__user=None, member__simulated=False)
    signed_on = dict(reporting.values_list("duty", "signed_on"))
    return Crews(forecast or days.forecast_of(day), roster_of(day), signed_on)


def cards_of(day: Day, forecast: Forecast) -> Cards:
    """They change only with a decision, so they are kept until the next."""
    cards = cell(held(day), "cards", forecast.log.logged)
    return cards.get(lambda: Cards(roster_of(day), forecast.log))


class Rostering:
    """What `notices` asks of the roster. A duty counts only once it has a person."""

    def __init__(self, day: Day, forecast: Forecast) -> None:
        self._cards = cards_of(day, forecast)
        self._staffed = set(day.assignments.values_list("duty", flat=True))

    def duty_on(self, hop: int, task: str) -> str:
        index = self._cards.crews_by_hop["drive" if task == "driver" else "conduct"].item(hop)
        name = "" if index == NONE else self._cards.roster.duties[index].id
        return name if name in self._staffed else ""

    def changes(self) -> list[DutyChange]:
        return [each for each in self._cards.changes if each.duty in self._staffed]

    def card(self, duty: str) -> msgspec.Raw | None:
        return self._cards.encoded(duty)


def room_code(railway: Railway, station: str) -> str:
    """It is posted in the crew room, so that a check-in shows that the person is there."""
    digest = salted_hmac("crew room", f"{railway.pk} {station}", algorithm="sha256").hexdigest()
    return f"{int(digest, 16) % 10**5:05}"


def room_codes(day: Day) -> dict[str, str]:
    """By station, in order along the line."""
    roster, stations = roster_of(day), days.baseline_of(day).plan.stations
    rooms = roster.reliefs | {duty.start for duty in roster.duties}
    return {each.id: room_code(day.railway, each.id) for each in stations if each.id in rooms}


def members_of(railway: Railway) -> list[CrewMember]:
    members = railway.crew_members.filter(left=False).select_related("user").order_by("name", "pk")
    return list(members if railway.simulated else members.filter(simulated=False))


def person(member: CrewMember, *, private: bool = True) -> wire.Person:
    account = member.user.username if member.user and private else ""
    telephone = member.telephone if private else ""
    return wire.Person(
        member.pk, member.name, telephone, cast(Task, member.task), member.base, account
    )


def whereabouts(
    crews: Crews, here: notices.Situation, given: dict[str, Assignment]
) -> dict[str, wire.Whereabouts]:
    index, found = crews.layout.station_index, {}
    cabs = {
        cab.duty: InCab(cab.train, index.get(cab.station, NONE), here.where(cab.formation).left)
        for cab in here.terminals
        if cab.kind == Terminal.Kind.CAB and cab.linked and _is_under_way(here, cab)
    }
    for name, shift in crews.shifts.items():
        own, report = given.get(name), None
        if own and own.reported is not None:
            report = Report(
                cast(ReportKind, own.report), index.get(own.station, NONE), own.reported
            )
        found[name] = locate(crews, shift, report, cabs.get(name), reports=name in crews.signed_on)
    return found


def _is_under_way(here: notices.Situation, cab: Terminal) -> bool:
    """A cab that waits for a train hours away says nothing of where that train's driver is."""
    where, day = here.where(cab.formation), here.forecast
    return bool(where.ahead) and day.time_of(2 * where.call + 1) < day.now + 3 * 60


def desk(day: Day, *, private: bool) -> wire.Desk:
    crews = crews_of(day, days.recent_forecast_of(day))
    give_way()
    here = notices.Situation(day, crews.day, notices.terminals_of(day.railway))
    given = {each.duty: each for each in day.assignments.all()}
    places = whereabouts(crews, here, given)
    give_way()
    told = {}
    for notice in day.notices.filter(subject="duty", current=True):
        alarm, version = here.alarm(notice), int(notice.key.rpartition(" ")[2])
        told[notice.duty] = wire.Told(
            notice.number,
            notice.round,
            version,
            notice.step,
            notice.since,
            _DUE if alarm == "near" else alarm and alarms.describe(alarm),
        )
    rows = [
        msgspec.structs.replace(
            row,
            where=places[row.id],
            person=given[row.id].member_id if row.id in given else None,
            told=told.get(row.id),
        )
        for row in duty_rows(crews)
    ]
    index = crews.layout.station_index
    return wire.Desk(
        *(crews.day.log.revision, crews.day.now, crews.roster.derived, crews.rules),
        [(station.id, station.name) for station in crews.layout.stations],
        [wire.CrewRoom(index[name], code * private) for name, code in room_codes(day).items()],
        [person(member, private=private) for member in members_of(day.railway)],
        rows,
        sorted(crews.roster.added),
        each_in_both(crews.roster.notes),
    )


def assignment_of(member: CrewMember) -> Assignment | None:
    """While two days are open, the older one's duty counts until its crew has signed off."""
    own = member.assignments.filter(day__in=days.open_days(member.railway))
    listed = list(own.select_related("day__railway").order_by("day__date"))

    def is_over(each: Assignment) -> bool:
        duty = next(duty for duty in roster_of(each.day).duties if duty.id == each.duty)
        return each.report == "sign_off" or (
            each.signed_on is None and each.day.now() > duty.sign_off
        )

    return next((each for each in listed if not is_over(each)), listed[-1] if listed else None)
