"""Adding people, giving them duties, and taking what their handhelds report."""

from typing import Annotated, Literal

from django.contrib.auth.models import User
from django.db import transaction
from msgspec import Meta, Struct

from crew import store
from crew.actions import cycle
from crew.decisions import CrewAbsent, CrewLate
from crew.models import Assignment, CrewMember, Handheld
from crew.roster import Task
from notices.actions import terminals
from notices.models import Terminal
from rescheduling.railway.models import Railway
from rescheduling.railway.service_time import HOUR, MINUTE, clock
from rescheduling.traffic import actions as traffic
from rescheduling.traffic import store as days
from rescheduling.traffic.models import Day
from rescheduling.traffic.refusal import Refusal

_Line = Annotated[str, Meta(max_length=100, pattern=r"^[^\x00-\x1f\ud800-\udfff]*$")]
_EARLIEST_SIGN_ON = 2 * HOUR
_HANDHELDS_EACH = 3


class Details(Struct, forbid_unknown_fields=True):
    name: Annotated[_Line, Meta(min_length=1)]
    task: Task = "drive"
    telephone: Annotated[str, Meta(max_length=40, pattern=r"^[0-9+()\-. #*]*$")] = ""
    base: _Line = ""
    account: _Line = ""  # the user name of someone with a role on the railway


class Word(Struct, forbid_unknown_fields=True):
    """From a handheld."""

    kind: Literal["sign_on", "check_in", "leave", "sign_off", "late", "sick"]
    code: _Line = ""  # for a check-in: the one that is posted in the crew room
    minutes: Annotated[int, Meta(ge=1, le=600)] = 10  # for `late`: from the planned time, or now


@transaction.atomic
def save_member(member: CrewMember, details: Details) -> CrewMember:
    railway, user = member.railway, None
    if details.account:
        user = User.objects.filter(username=details.account, memberships__railway=railway).first()
        if user is None or railway.crew_members.filter(user=user).exclude(pk=member.pk).exists():
            raise Refusal(
                "{name} has no role on this railway, or is another crew member's account.",
                "{name} はこの線区に登録がないか、他の乗務員のアカウントです。",
                name=details.account,
            )
    for day in days.open_days(railway)[-1:]:
        if details.base and details.base not in (
            base.station for base in store.roster_of(day).bases
        ):
            raise Refusal(
                "{base} is not a crew base.", "{base} は乗務員区ではありません。", base=details.base
            )
    member.name, member.task, member.user = details.name, details.task, user
    member.telephone, member.base = details.telephone, details.base
    member.save()
    point_handhelds(railway)
    return member


@transaction.atomic
def remove_member(member: CrewMember) -> None:
    member.assignments.filter(day__in=days.open_days(member.railway)).delete()
    CrewMember.objects.filter(pk=member.pk).update(left=True, user=None, telephone="")
    point_handhelds(member.railway)


def assign(day: Day, duty: str, member: CrewMember | None) -> None:
    """Whoever had the duty is left with none, and so is the duty that this person had."""
    with traffic.locked(day):
        task = store.crews_of(day).duty(duty).task
        if member and member.task != task:
            raise Refusal(
                "{name} does not do that job.", "{name}は職種が異なります。", name=member.name
            )
        if not day.assignments.filter(duty=duty, member=member).exists():
            day.assignments.filter(duty=duty).delete()
            if member:
                day.assignments.filter(member=member).delete()
                day.assignments.create(duty=duty, member=member)
        point_handhelds(day.railway)
        cycle.ask(day)


def take_over(day: Day, duty: str, user: User) -> None:
    """In a simulation, a user becomes the person on a duty."""
    with traffic.locked(day):
        given = day.assignments.filter(duty=duty, member__simulated=True).first()
        if not (day.simulation and given):
            raise Refusal(
                "No simulated crew has the duty {d}.", "模擬の{d}行路はありません。", d=duty
            )
        day.railway.crew_members.filter(user=user).update(user=None)
        CrewMember.objects.filter(pk=given.member_id).update(user=user)
        point_handhelds(day.railway)


@transaction.atomic
def enrol(member: CrewMember) -> str:
    """A token for one more of a person's devices. Their oldest gives way."""
    for old in member.handhelds.select_related("terminal").order_by("-pk")[_HANDHELDS_EACH - 1 :]:
        _retire(old)
    terminal, token = terminals.enrol_handheld(member.railway, member.name, member.user)
    Handheld.objects.create(terminal=terminal, member=member)
    point_handhelds(member.railway, member)
    return token


def _retire(handheld: Handheld) -> None:
    terminals.revoke(handheld.terminal)
    handheld.delete()


def point_handhelds(railway: Railway, member: CrewMember | None = None) -> None:
    """Each gets its owner's present duty, or is revoked if its owner may no longer have it."""
    handhelds = Handheld.objects.filter(
        **({"member": member} if member else {"member__railway": railway})
    )
    allowed = set(railway.memberships.filter(user__is_active=True).values_list("user", flat=True))
    for each in handhelds.select_related("terminal", "member__railway"):
        owner, terminal = each.member, each.terminal
        if owner.user_id not in allowed or owner.user_id != terminal.holder_id:
            _retire(each)
            continue
        own = store.assignment_of(owner)
        wanted = {"day": own.day_id, "duty": own.duty} if own else {"day": None, "duty": ""}
        if wanted != {"day": terminal.day_id, "duty": terminal.duty}:
            Terminal.objects.filter(pk=terminal.pk).update(**wanted)


def hear(own: Assignment, word: Word, author: User) -> None:
    day = own.day
    crews = store.crews_of(day)
    duty, now = crews.duty(own.duty), crews.day.now
    if word.kind in ("late", "sick"):
        until = max(now, duty.sign_on) + MINUTE * word.minutes
        decision = CrewAbsent(duty.id) if word.kind == "sick" else CrewLate(duty.id, until)
        if not duty.absent:
            traffic.record_fact(day, decision, author)
        return
    if word.kind == "sign_on" and now < duty.sign_on - _EARLIEST_SIGN_ON:
        raise Refusal("Your duty starts at {t}.", "出勤時刻は{t}です。", t=clock(duty.sign_on))
    if word.kind != "sign_on" and own.signed_on is None:
        raise Refusal("Sign on first.", "先に出勤操作をしてください。")
    if word.kind == "sign_off" and crews.shifts[duty.id].ahead:
        raise Refusal(
            "You have trains left to work. If you cannot, report sick.",
            "乗務が残っています。乗務できない場合は体調不良を申告してください。",
        )
    station = {"sign_on": duty.start, "sign_off": duty.end}.get(word.kind, own.station)
    if word.kind == "check_in":
        rooms = {code: name for name, code in store.room_codes(day).items()}
        if not (station := rooms.get(word.code.strip(), "")):
            raise Refusal("No crew room has that code.", "そのコードの詰所はありません。")
    note(own, word.kind, station, now)
    own.save()
    point_handhelds(day.railway, own.member)
    cycle.ask(day)


def note(own: Assignment, kind: str, station: str, time: int) -> None:
    """The caller saves it. Signing on again keeps the first time."""
    own.report, own.station, own.reported = kind, station, time
    own.signed_on = time if own.signed_on is None else own.signed_on
