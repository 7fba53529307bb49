"""Decisions about earlier entries, and about the forecast itself."""

from typing import TYPE_CHECKING, Self

from rescheduling.railway.service_time import clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.decision import (
    CallId,
    Decision,
    EventName,
    Revision,
    Time,
    event_id,
    register,
)
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.wording import event_name

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class ReviseEnd(Decision, frozen=True, tag="revise_end"):
    """Gives an incident a new expected end. The present time ends it."""

    news = True

    incident: Revision
    until: Time

    def completed(self, day: "Forecast") -> Self:
        if self.incident not in day.log.incidents:
            raise Refusal(
                "Entry {entry} is not an incident, or it has been withdrawn.",
                "記録 {entry} は支障ではないか、すでに取り消されています。",
                entry=self.incident,
            )
        incident = day.log.incidents[self.incident]
        if self.until < min(incident.start, day.now) and not incident.calls():
            raise Refusal(
                "It began at {since}, so it cannot end at {until}.",
                "開始が{since}のため、{until}には終了できません。",
                since=clock(incident.start),
                until=clock(self.until),
            )
        return self

    def describe(self, day: "Forecast") -> Text:
        incident = day.log.incidents[self.incident]
        return say(
            "{subject}: ends {until}, not {old}",
            "{subject}：終了見込みを{old}から{until}に変更",
            subject=incident.subject(day.working),
            until=clock(self.until),
            old=clock(incident.until),
        )


@register
class Withdrawal(Decision, frozen=True, tag="withdrawal"):
    """Takes back an order, an incident or an override. What has happened since stays as it was."""

    entry: Revision

    def completed(self, day: "Forecast") -> Self:
        if self.entry not in day.log.in_force:
            raise Refusal(
                "Entry {entry} is not in force, so it cannot be withdrawn.",
                "記録 {entry} は有効ではないため、取り消せません。",
                entry=self.entry,
            )
        return self

    def describe(self, day: "Forecast") -> Text:
        return say("Withdrawn: {what}", "取消：{what}", what=day.log.in_force[self.entry].words)


@register
class Override(Decision, frozen=True, tag="override"):
    """Replaces a forecast time with the dispatcher's own. Other trains can still make it later."""

    call: CallId
    event: EventName
    time: Time

    @property
    def event_id(self) -> int:
        return event_id(self.call, self.event)

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.event_id)
        day.require_future(self.time)
        planned = int(day.working.calls.times()[self.event_id])
        if self.time < planned:
            raise Refusal(
                "A forecast cannot be earlier than the timetable, which says {time}.",
                "予測は所定時刻（{time}）より早くできません。",
                time=clock(planned, exact=True),
            )
        return self

    def calls(self) -> tuple[int, ...]:
        return (self.call,)

    def describe(self, day: "Forecast") -> Text:
        return say(
            "Forecast {event} of {train} at {station} set to {time}",
            "{train} {station}{event}の予測を{time}に修正",
            event=event_name(self.event_id),
            time=clock(self.time),
            **day.working.words(self.call),
        )
