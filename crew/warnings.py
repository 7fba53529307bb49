"""The crew warnings, in words."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from crew.checks import Crews
from crew.roster import Task
from crew.shifts import Fault, FaultKind, Shift
from rescheduling.railway.service_time import MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.wire import DayWarning
from rescheduling.traffic.wording import duration

ROLES: dict[Task, Text] = {"drive": Text("driver", "運転士"), "conduct": Text("conductor", "車掌")}
_URGENT_WITHIN = 30 * MINUTE
_SIGN_ON_GRACE = 2 * MINUTE
_ON_THE_DISPATCHERS_DESK = 3
_ADVICE = Text("Ask for a repair on the crew desk.", "乗務員運用画面で整理案を作成してください。")
_STOPS_A_TRAIN = ("misses", "inconsistent", "no_crew", "not_signed_on")

_WORDS: dict[FaultKind, tuple[str, str, str]] = {
    "misses": (
        "misses",
        "{duty} will miss {train} at {station} by {by}",
        "{duty}行路は{station}で{train}に間に合いません（{by}不足）",
    ),
    "cancelled": (
        "inconsistent",
        "{duty} has {train} from {station}, which will not run",
        "{duty}行路の{train}（{station}から）は運転されません",
    ),
    "elsewhere": (
        "inconsistent",
        "{duty} will be at {place}, but has {train} from {station}",
        "{duty}行路は{place}にいますが、次は{station}から{train}です",
    ),
    "doubled": (
        "inconsistent",
        "{duty} has {train} from {station}, and so has another duty",
        "{duty}行路の{train}（{station}から）が他の行路と重複しています",
    ),
    "wrong_place": (
        "wrong_place",
        "{duty} ends at {place}, not {end}",
        "{duty}行路の終了が{end}ではなく{place}になります",
    ),
    "knowledge": (
        "knowledge",
        "{duty} does not know the route or the stock of {train} from {station}",
        "{duty}行路は{train}（{station}から）の線区または車種に乗務できません",
    ),
    "long_drive": (
        "rule",
        "{duty} would work {by} too long without a pause, on {train}",
        "{duty}行路は{train}で連続乗務時間を{by}超過します",
    ),
    "no_meal": (
        "rule",
        "{duty} would be {by} overdue for a meal break, on {train}",
        "{duty}行路は{train}で食事時間の期限を{by}超過します",
    ),
    "long_duty": (
        "rule",
        "{duty} would last {by} too long",
        "{duty}行路は拘束時間を{by}超過します",
    ),
    "short_night": (
        "rule",
        "{duty} would be {by} short of its night's rest",
        "{duty}行路は睡眠時間が{by}不足します",
    ),
}


class CrewWarning(NamedTuple):
    warning: DayWarning
    task: Task
    duty: str  # "" for a train with no crew
    pieces: list[int]  # that have none


def list_warnings(crews: Crews) -> list[CrewWarning]:
    """Most urgent first."""
    found = [each for shift in crews.shifts.values() for each in _of_shift(crews, shift)]
    unique = {each.warning.id: each for each in (*found, *_no_crew(crews))}
    return sorted(unique.values(), key=lambda w: (w.warning.severity != "urgent", w.warning.time))


def for_the_dispatcher(found: list[CrewWarning]) -> list[DayWarning]:
    """The few most urgent. The rest are the crew office's business, and are only counted."""
    warnings = [each.warning for each in found]
    shown, rest = warnings[:_ON_THE_DISPATCHERS_DESK], warnings[_ON_THE_DISPATCHERS_DESK:]
    if len(rest) < 2:
        return warnings
    words = say("{n} more crew warnings", "乗務員の警報 ほか{n}件", n=len(rest))
    more = DayWarning(
        "crew-more", "crew_more", "caution", words, _ADVICE, rest[0].time, NONE, "crews/"
    )
    return [*shown, more]


def _warning(crews: Crews, name: str, kind: str, words: Text, time: int, call: int) -> DayWarning:
    soon = kind in _STOPS_A_TRAIN and time <= crews.day.now + _URGENT_WITHIN
    severity: Literal["urgent", "caution"] = "urgent" if soon else "caution"
    return DayWarning(
        f"crew-{name}", f"crew_{kind}", severity, words, _ADVICE, time, call, "crews/"
    )


def _of_shift(crews: Crews, shift: Shift) -> Iterator[CrewWarning]:
    duty = shift.duty
    for fault in shift.faults:
        kind, words = _WORDS[fault.kind][0], _words(crews, shift, fault)
        # A breach may move from train to train as delays change, and is still the same one.
        where = f"-{fault.call}" if kind in _STOPS_A_TRAIN else ""
        name = f"{fault.kind}-{duty.id}{where}"
        yield CrewWarning(
            _warning(crews, name, kind, words, fault.time, fault.call), duty.task, duty.id, []
        )
    due = max(duty.sign_on, duty.late_until)
    awaited = crews.signed_on.get(duty.id, 0) is None and not duty.absent
    if (
        awaited
        and due + _SIGN_ON_GRACE < crews.day.now < duty.sign_off
        and not any(s.begun for s in shift.spans)
    ):
        en, ja = "{duty} has not signed on, and was due at {due}", "{duty}行路が未出勤（{due}予定）"
        words = say(en, ja, duty=duty.id, due=clock(due))
        warning = _warning(crews, f"sign-on-{duty.id}", "not_signed_on", words, due, NONE)
        yield CrewWarning(warning, duty.task, duty.id, [])


def _words(crews: Crews, shift: Shift, fault: Fault) -> Text:
    working, (_, en, ja) = crews.day.working, _WORDS[fault.kind]
    taxi = {"train": Text("a taxi", "タクシー"), "station": Text("elsewhere", "別の駅")}
    return say(
        en,
        ja,
        duty=shift.duty.id,
        by=duration(fault.seconds),
        place=crews.layout.stations[fault.place].name,
        end=crews.layout.station(shift.duty.end).name,
        **(taxi if fault.call == NONE else working.words(fault.call)),
    )


def _no_crew(crews: Crews) -> Iterator[CrewWarning]:
    for task, pieces in crews.uncovered.items():
        for run in unbroken(crews, pieces):
            first, words = crews.columns.first[run[0]], no_crew(crews, task, run)
            time, name = crews.columns.departs[run[0]], f"none-{task}-{crews.columns.last[run[-1]]}"
            yield CrewWarning(_warning(crews, name, "no_crew", words, time, first), task, "", run)


def unbroken(crews: Crews, pieces: list[int]) -> list[list[int]]:
    """Pieces, gathered where they follow each other on one train."""
    by_end: dict[int, list[int]] = {}
    for piece in sorted(pieces):
        run = by_end.pop(crews.columns.first[piece], [])
        by_end[crews.columns.last[piece]] = [*run, piece]
    return sorted(by_end.values())


def no_crew(crews: Crews, task: Task, run: list[int]) -> Text:
    working = crews.day.working
    return say(
        "{train} has no {role} from {station} to {end}",
        "{train} {station}〜{end}間の{role}が未充当",
        role=ROLES[task],
        end=working.station(crews.columns.last[run[-1]]).name,
        **working.words(crews.columns.first[run[0]]),
    )
