"""The dispatcher's no, which the day's log remembers."""

from typing import Annotated, Self

from msgspec import Meta

from rescheduling.railway.text import Text, listed, say
from rescheduling.traffic.decision import CallId, Decision, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import DayLog

_Event = Annotated[int, Meta(ge=0)]


@register
class Keep(Decision, frozen=True, tag="keep_sequence"):
    """Ask no more about these. It changes no train, and withdrawing it lets the question return."""

    news = True

    pairs: tuple[tuple[_Event, _Event], ...] = ()  # call events, of which the first stays first
    tracks: tuple[CallId, ...] = ()  # calls that keep their tracks

    def completed(self, day: Forecast) -> Self:
        for call in (*self.tracks, *(event // 2 for pair in self.pairs for event in pair)):
            day.working.checked(call)
        return self

    def describe(self, day: Forecast) -> Text:
        working = day.working
        parts = [
            *(
                say(
                    "{a} stays ahead of {b}",
                    "{a}は{b}より先のまま",
                    a=working.place(a // 2),
                    b=working.number(b // 2),
                )
                for a, b in self.pairs
            ),
            *(
                say("{a} keeps its track", "{a}は番線変更なし", a=working.place(call))
                for call in self.tracks
            ),
        ]
        return say("Declined: {what}", "提案を見送り：{what}", what=listed(parts))

    def is_done(self, day: Forecast) -> bool:
        return True


def kept(log: DayLog) -> list[Keep]:
    return [entry.content for entry in log.in_force.values() if isinstance(entry.content, Keep)]
