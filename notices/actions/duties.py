"""Notices that tell a crew's handheld of a changed duty."""

import msgspec

from notices.models import Notice, Postbag
from notices.rostering import DutyChange
from rescheduling.traffic.actions import locked
from rescheduling.traffic.models import Day


def issue_changes(day: Day, changes: list[DutyChange], now: int) -> None:
    if not changes:
        return
    ours = day.notices.filter(subject="duty")
    told = set(ours.values_list("key", flat=True))
    if fresh := [each for each in changes if _key(each) not in told and each.until > now]:
        with locked(day):
            for change in fresh:
                # A newer forecast may have been here first.
                if not ours.filter(duty=change.duty, entry__gte=change.entry).exists():
                    _issue(day, change, now)
    over = ours.filter(ended="", duty__in=[each.duty for each in changes if each.until <= now])
    if over.exists():
        over.update(ended="done", ended_at=now)


def _key(change: DutyChange) -> str:
    return f"duty {change.duty[:80]} {change.version}"


def _issue(day: Day, change: DutyChange, now: int) -> None:
    earlier = day.notices.filter(subject="duty", duty=change.duty, current=True)
    corrects = earlier.values_list("number", flat=True).first()
    earlier.filter(ended="").update(ended="corrected", ended_at=now)
    earlier.update(current=False)
    postbag, _ = Postbag.objects.get_or_create(day=day)
    postbag.issued += 1
    postbag.save(update_fields=["issued"])
    notice = Notice.objects.create(
        day=day,
        number=postbag.issued,
        entry=change.entry,
        key=_key(change),
        subject="duty",
        kind="instruction",
        train=change.duty,
        call=change.call,
        event=2 * change.call + 1,
        content=msgspec.json.encode(change.wording).decode(),
        corrects=corrects,
        duty=change.duty,
        issued=now,
        since=now,
    )
    author = day.entries.values_list("author_name", flat=True).get(revision=change.entry)
    notice.receipts.create(round=1, step="stored", time=now, person=author)
