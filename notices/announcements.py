"""Passenger information: one message, for which the trains are chosen automatically."""

from collections.abc import Container, Iterator
from typing import Self

import numpy as np
from msgspec.structs import replace

from notices.wording import NOTHING, TITLES, Draft, Wording
from rescheduling.railway.service_time import HOUR, MINUTE, clock
from rescheduling.railway.text import Text, say
from rescheduling.traffic.arrays import where
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import Decision, Revision, Time, register
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.incidents import Blockage, Incident, SpeedRestriction, TrainIncident
from rescheduling.traffic.preview import LATE, worst_delays
from rescheduling.traffic.reading import Note
from rescheduling.traffic.refusal import Refusal

_BOARDING = 10 * MINUTE  # how long before a train leaves its passengers may be on it
_AFTERMATH = 30 * MINUTE


@register
class Announcement(Decision, frozen=True, tag="announcement"):
    """A message for passengers, in one language or both, shown until `until`.

    With an `incident`, it goes to the trains that are heading for that place or are late, and
    replaces an earlier message about the same incident. Without one, it goes to every train.
    """

    group = "order"

    en: Note = ""
    ja: Note = ""
    incident: Revision | None = None
    until: Time | None = None

    def completed(self, day: Forecast) -> Self:
        if not (self.en.strip() or self.ja.strip()):
            raise Refusal("Write the message.", "案内文を入力してください。")
        if self.incident is not None and self.incident not in day.log.incidents:
            raise Refusal(
                "Entry {n} is not an incident.", "記録 {n} は支障ではありません。", n=self.incident
            )
        if self.until is not None:
            day.require_future(self.until)
            return self
        ends = day.log.incidents[self.incident].until if self.incident else day.now + HOUR // 2
        return replace(self, until=max(ends, day.now) + _AFTERMATH)

    @property
    def words(self) -> Text:
        return Text(self.en.strip() or self.ja.strip(), self.ja.strip() or self.en.strip())

    def describe(self, day: Forecast) -> Text:
        return say("Tell passengers: {words}", "旅客案内：{words}", words=self.words)

    def is_done(self, day: Forecast) -> bool:
        return (self.until or 0) <= day.now


def announcement_drafts(day: Forecast, told: Container[str]) -> Iterator[Draft]:
    newest = {
        entry.content.incident or revision: (revision, entry.content)
        for revision, entry in day.log.in_force.items()
        if isinstance(entry.content, Announcement)
    }
    for revision, message in newest.values():
        incident = day.log.incidents.get(message.incident or 0)
        if message.is_done(day) or (message.incident and not incident):
            continue
        concerned = set(runs_concerned(day, incident))
        for index in runs_concerned(day, None):
            run = day.network.movements.runs[index]
            key = f"announcement {run.first} {revision}"
            if index in concerned or key in told:
                words = Wording(TITLES["announcement"], NOTHING, message.words, NOTHING, NOTHING)
                place = run.first, 2 * run.last + ARRIVAL
                yield Draft(
                    key, "announcement", "passenger", *place, run.formations, words, revision
                )


def runs_concerned(day: Forecast, incident: Incident | None) -> list[int]:
    """The runs that carry passengers now and, given an incident, will feel it."""
    visits, working = day.visits, day.working
    aboard = visits.working[2 * visits.first + DEPARTURE] <= day.now + _BOARDING
    aboard &= ~day.gone[2 * visits.last + ARRIVAL]
    train = working.calls.train[visits.call[visits.first]]
    if incident:
        there = np.isin(working.calls.station, incident.stations(working))
        ahead = there & (day.pending[ARRIVAL::2] | day.pending[DEPARTURE::2] | ~working.runs)
        ahead &= working.calls.departure >= incident.start
        aboard &= np.isin(train, working.calls.train[ahead]) | (worst_delays(day)[train] >= LATE)
    return [run for run in where(aboard).tolist() if not working.trains[train[run]].empty]


def suggested(day: Forecast, incident: Incident) -> Text:
    """A draft in passengers' words, which know no train numbers."""
    working = day.working
    stations = [working.layout.stations[each].name for each in incident.stations(working)]
    values = {"a": stations[0], "b": stations[-1], "until": clock(incident.until % (24 * HOUR))}
    if isinstance(incident, Blockage) and incident.line is None:
        en = "No trains are running between {a} and {b}. We expect to resume at about {until}."
        ja = "{a}〜{b}間で運転を見合わせています。運転再開は{until}頃の見込みです。"
    elif isinstance(incident, Blockage):
        en = "One line is closed between {a} and {b} until about {until}, and trains are delayed."
        ja = "{a}〜{b}間の一部線路が{until}頃まで不通のため、列車に遅れが出ています。"
    elif isinstance(incident, SpeedRestriction):
        en = "Trains are running slowly between {a} and {b}, and may be delayed."
        ja = "{a}〜{b}間で速度を落として運転しているため、列車に遅れが出ています。"
    elif isinstance(incident, TrainIncident):
        en = "Trains are delayed by a train that is standing at {a}."
        ja = "{a}で列車が停車している影響で、列車に遅れが出ています。"
    else:
        en = "A platform at {a} is closed until about {until}. Trains may use another, or be late."
        ja = "{a}の一部の番線が{until}頃まで使用できないため、番線の変更や遅れが生じます。"
    return say(en + " We are sorry for the disruption.", ja + "ご迷惑をおかけします。", **values)
