"""When a notice needs the dispatcher's attention."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from notices.protocol import Step
from notices.wording import Kind, Wording
from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.traffic.wire import DayWarning

DELIVERY = 30
ACKNOWLEDGEMENT = 2 * MINUTE
HORIZON = 30 * MINUTE  # a notice for a train that is due later than this can wait
_LISTED = 3  # more of one kind than this are shown as one warning

Alarm = Literal["declined", "near", "no_terminal", "undelivered", "unacknowledged"]

_WORDS: dict[Alarm, Text] = {
    "declined": Text("the crew cannot comply", "乗務員が実施不可と回答"),
    "near": Text("not acknowledged, and the train is at the place", "未受領のまま施行箇所に接近"),
    "no_terminal": Text("no terminal to send it to", "送信先の端末なし"),
    "undelivered": Text("not delivered", "未着"),
    "unacknowledged": Text("not acknowledged", "受領未確認"),
}
_ADVICE = Text(
    "Pass it on by radio or by station staff, and record that.",
    "無線または駅経由で通告し、記録してください。",
)


class Progress(NamedTuple):
    """How far a notice that still applies has got."""

    kind: Kind
    step: Step
    since: int  # when it reached that step; for `sent`, when it was stored
    due: int  # when the train is timed at the place
    near: bool
    has_terminal: bool
    crew_aboard: bool  # those who must acknowledge it are in the cab


class Raised(NamedTuple):
    alarm: Alarm
    number: int
    train: str
    wording: Wording
    call: int
    due: int


def is_outstanding(kind: str, step: str) -> bool:
    waiting = ("stored", "sent", "delivered", "declined")
    return step in (waiting if kind == "instruction" else waiting[:2])


def alarm(notice: Progress, now: int) -> Alarm | None:
    if notice.kind == "passenger" or not is_outstanding(notice.kind, notice.step):
        return None
    if notice.step == "declined":
        return "declined"
    if notice.due > now + HORIZON:
        return None
    if not notice.has_terminal:
        return "no_terminal"
    # A crew needs a moment to read, even if the order was given at the last one.
    if notice.near and now - notice.since >= DELIVERY:
        return "near"
    if notice.step != "delivered":
        return "undelivered" if now - notice.since >= DELIVERY else None
    overdue = notice.crew_aboard and now - notice.since >= ACKNOWLEDGEMENT
    return "unacknowledged" if overdue else None


def describe(alarm: Alarm) -> Text:
    return _WORDS[alarm]


def as_warnings(raised: Iterable[Raised]) -> list[DayWarning]:
    groups: dict[Alarm, list[Raised]] = defaultdict(list)
    for each in sorted(raised, key=lambda each: (each.due, each.number)):
        groups[each.alarm].append(each)
    warnings = []
    for name, group in groups.items():
        urgent = name in ("declined", "near")
        merged = len(group) > _LISTED and not urgent
        for each in group[:1] if merged else group:
            words = say(
                "{count} notices: {why}" if merged else "Notice {n} to {train} ({title}): {why}",
                "通告{count}件：{why}" if merged else "{train}への通告{n}号（{title}）：{why}",
                count=len(group),
                n=each.number,
                train=each.train,
                title=each.wording.title,
                why=_WORDS[name],
            )
            warnings.append(
                DayWarning(
                    id=f"notices-{name}" if merged else f"notice-{each.number}",
                    kind=f"notice_{name}",
                    severity="urgent" if urgent else "caution",
                    words=words,
                    advice=Text("Call the crew.", "乗務員に連絡してください。")
                    if name == "declined"
                    else _ADVICE,
                    time=each.due,
                    call=each.call,
                    page="notices/" if merged else f"notices/#{each.number}",
                )
            )
    return warnings
