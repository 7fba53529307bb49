"""The day's notices as a table for a spreadsheet, one row for each."""

from collections.abc import Iterable

from notices.wire import NoticeRow
from rescheduling.railway.service_time import clock
from rescheduling.railway.spreadsheet import to_csv

_STEPS = ("sent", "delivered", "acknowledged", "declined", "relayed")

HEADER = (
    *("number", "kind", "train", "formations", "title", "place", "old", "new", "words"),
    *("corrects", "step", "ended", "stored", *_STEPS, "person", "duty", "note"),
)


def notice_table(notices: Iterable[NoticeRow], language: str | None) -> bytes:
    return to_csv(HEADER, (_row(notice, language) for notice in notices))


def _row(notice: NoticeRow, language: str | None) -> tuple[object, ...]:
    """Steps are those of the last round, and the person is the one who settled it."""
    words = notice.wording
    steps = [each for each in notice.receipts if each.round == notice.round]
    steps = [each for each in steps if each.task != "conductor" or each.step == "declined"]
    times = {each.step: clock(each.time, exact=True) for each in steps}
    answers = [(e.person, e.duty, e.note) for e in steps if e.step in _STEPS[2:]] or [("", "", "")]
    texts = words.title, words.place, words.old, words.new, words.words
    return (
        *(notice.number, notice.kind, notice.train, " ".join(notice.formations)),
        *(text.in_language(language) for text in texts),
        *(notice.corrects, notice.step, notice.ended, clock(notice.issued, exact=True)),
        *(times.get(step) for step in _STEPS),
        *answers[-1],
    )
