"""Reading what a stored railway gives of its own, and the whole of it for an export."""

import datetime
from functools import lru_cache

import msgspec

from controlroom.keeping.archive import bring_back
from controlroom.workbook.export import Whole
from controlroom.workbook.own import Files, Own, files_of
from crew import store as crews
from crew.fitting import fit_roster
from rescheduling.passengers.demand import Journeys
from rescheduling.passengers.models import PassengerData
from rescheduling.passengers.settings import Settings
from rescheduling.railway.actions import plan_for
from rescheduling.railway.models import Railway, Timetable
from rescheduling.railway.sources import Source
from rescheduling.recovery.models import PatternBook
from rescheduling.shunting.patterns import Patterns
from rescheduling.traffic import store as days
from rescheduling.traffic.baseline import Baseline
from rescheduling.traffic.models import Day
from rolling_stock.nights import morning_fleet
from rolling_stock.store import stock_of

DESK_SHEETS = ("patterns", "shunting", "demand")
"""These are kept where their desks keep them, and can be edited there."""


def stored_files(timetable: Timetable) -> Files:
    """A sheet that was imported by itself takes the place of the one that the timetable brought."""
    book, tods = _brought(timetable.railway_id, timetable.digest)
    return Files(book | timetable.book, tods)


@lru_cache(maxsize=2)
def _brought(railway: int, digest: str) -> Files:
    timetable = Timetable.objects.filter(railway=railway, digest=digest).latest()
    if timetable.kind == Timetable.Kind.BUILT_IN:
        return Files({})
    return files_of(Source.of(timetable.file_name, bytes(timetable.content)))


def own_of(day: Day) -> Own:
    return Own(day.plan.plan, stored_files(day.plan.timetable))


def pending(timetable: Timetable, but: Day | None = None) -> list[str]:
    """The desks' sheets that have come since the railway last opened a day."""
    book = stored_files(timetable).book
    if not (names := [name for name in DESK_SHEETS if name in book]):
        return []
    last = timetable.railway.days.exclude(pk=but.pk if but else 0).order_by("pk").last()
    old = stored_files(last.plan.timetable).book if last else {}
    return [
        name
        for name in names
        if name not in old or [r.cells for r in old[name]] != [r.cells for r in book[name]]
    ]


def usual_date(railway: Railway) -> datetime.date:
    """The newest open day, or else the one that the timetable was read for."""
    opened = days.open_days(railway)
    return opened[-1].date if opened else railway.timetables.latest().plans.earliest("pk").date


def whole_of(railway: Railway, date: datetime.date) -> Whole:
    """The newest timetable on a date, with the fleet and duties that the day would open with."""
    stored = plan_for(railway, date)
    own, known = Own(stored.plan, stored_files(stored.timetable)), days.days_of(railway)
    earlier, latest = known.filter(date__lt=date).last(), known.filter(date__lte=date).last()
    for day in filter(None, (earlier, latest)):
        bring_back(day)
    fleet = morning_fleet(Baseline(own.plan), own.stock, stock_of(earlier) if earlier else None)
    roster = fit_roster(own.baseline, own.crews, crews.standing_rules(latest, own.crews))
    people = own.crews.people
    if latest and latest.date == date and latest.plan_id == stored.pk:
        given = latest.assignments.select_related("member").order_by("duty")
        people = tuple((a.duty, a.member.employee or f"member-{a.member_id}") for a in given)
    waiting = pending(stored.timetable)
    text = PatternBook.objects.filter(railway=railway).values_list("text", flat=True).first()
    data = PassengerData.objects.filter(railway=railway).first() or PassengerData()
    journeys = msgspec.json.decode(data.journeys, type=Journeys) if data.journeys else None
    shunting = {
        each.station: msgspec.json.decode(each.content, type=Patterns)
        for each in railway.station_patterns.all()
    }
    return Whole(
        own.baseline,
        fleet,
        roster,
        own.patterns if "patterns" in waiting else text or "",
        shunting | (own.shunting if "shunting" in waiting else {}),
        own.journeys if "demand" in waiting else journeys,
        msgspec.json.decode(data.settings, type=Settings),
        people,
    )
