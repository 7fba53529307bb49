"""What the notice monitor and the register are sent. Times are seconds of the service day."""

import datetime
from typing import Any

from msgspec import Struct

from notices.wording import Wording
from rescheduling.railway.text import Text


class ReceiptRow(Struct, frozen=True):
    step: str  # stored, sent, delivered, acknowledged, declined, relayed, moved or relieved
    time: int
    stored: datetime.datetime  # by the real clock
    round: int
    terminal: str
    person: str
    duty: str
    task: str  # driver or conductor; for a relay, radio or station
    note: str


class NoticeRow(Struct, frozen=True):
    id: int
    number: int
    kind: str
    subject: str
    train: str
    call: int
    formations: list[str]
    duty: str
    wording: Wording
    entry: int  # the log's revision that it follows from, or -1
    corrects: int | None
    issued: int
    due: int  # when the train is timed at the place
    round: int
    step: str
    ended: str  # "" while it applies, then done, corrected or lapsed
    outstanding: bool
    alarm: Text | None
    receipts: list[ReceiptRow]


class NoticeList(Struct, frozen=True):
    total: int  # that fit the filters
    notices: list[NoticeRow]  # alarms, then what else is outstanding, then the newest


class TerminalRow(Struct, frozen=True):
    id: int
    name: str
    kind: str
    formation: str
    end: str
    simulated: bool
    linked: bool
    heard: datetime.datetime | None
    train: str  # as the terminal reports it, like the next four
    station: Text | None
    duty: str
    person: str
    task: str
    due_train: str  # as the working timetable has it
    mismatch: Text | None


class Enrolled(Struct, frozen=True):
    id: int
    token: str  # shown only this once
    page: str  # opens the terminal's screen, and enrols the browser


class Suggestion(Struct, frozen=True):
    """A draft of passenger information."""

    about: Text
    trains: list[str]  # those that would get it now
    decision: dict[str, Any]  # ready to send
