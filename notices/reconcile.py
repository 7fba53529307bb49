"""The difference between what crews have been told and what they should be.

Nothing is remembered but the notices themselves, so a run that was lost is simply made again.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from notices.drafts import list_drafts, workings
from notices.wording import Draft, Kind, Wording, replacing, withdrawing
from rescheduling.railway.service_time import MINUTE
from rescheduling.traffic.arrays import NONE
from rescheduling.traffic.forecast import Forecast

Ending = Literal["done", "corrected", "lapsed"]

SHOWN_AT_LEAST = 5 * MINUTE
_SETTLED = 15 * MINUTE  # after this, the past is not expected to change


class Told(NamedTuple):
    """A notice that is the last word on its key."""

    number: int
    subject: str
    kind: Kind
    call: int
    event: int
    formations: tuple[int, ...]
    wording: Wording
    issued: int
    ended: bool
    withdraws: bool  # it says that an earlier one no longer applies


class Issue(NamedTuple):
    draft: Draft
    corrects: int | None = None  # a notice's number
    withdraws: bool = False


class Changes(NamedTuple):
    issued: list[Issue]
    moved: dict[int, Draft]  # by number: notices that now have other formations or another end
    ended: dict[int, Ending]
    retired: list[int]  # no longer the last word on their keys

    def __bool__(self) -> bool:
        return any(self)


def reconcile(day: Forecast, told: Mapping[str, Told], since: int) -> Changes:
    """`since` is when the oldest decision that has not been looked at was made, or else now."""
    changes = Changes([], {}, {}, [])
    standing = {key for key, notice in told.items() if not notice.withdraws}
    drafts = {each.key: each for each in list_drafts(day, standing)}

    def matters(event: int) -> bool:
        return not day.happened[event] or day.times.item(event) >= since

    def supersede(notice: Told, ending: Ending) -> None:
        changes.retired.append(notice.number)
        if not notice.ended:
            changes.ended[notice.number] = ending

    for key, notice in told.items():
        new = drafts.pop(key, None)
        if (
            new
            and matters(new.event)
            and (notice.withdraws or new.wording.new != notice.wording.new)
        ):
            wording = replacing(notice.wording, notice.number, new.wording)
            changes.issued.append(Issue(new._replace(wording=wording), notice.number))
            supersede(notice, "corrected")
        elif not new and not notice.withdraws and matters(notice.event):
            if correction := _withdrawal(day, key, notice):
                changes.issued.append(correction)
            supersede(notice, "corrected" if correction else "lapsed")
        elif not notice.ended:
            if new and (new.formations, new.event) != (notice.formations, notice.event):
                changes.moved[notice.number] = new
            elif _is_over(day, notice):
                changes.ended[notice.number] = "done"
        elif day.happened[notice.event] and day.times[notice.event] < day.now - _SETTLED:
            changes.retired.append(notice.number)
    changes.issued.extend(Issue(each) for each in drafts.values() if matters(each.event))
    changes.issued.sort(key=lambda issue: day.time_of(issue.draft.event))
    return changes


def _withdrawal(day: Forecast, key: str, notice: Told) -> Issue | None:
    """It goes to those who were told. Nothing is said about a train that no longer runs there."""
    runs = notice.subject in workings.SUBJECTS or day.working.schedules(notice.event)
    if not runs or notice.kind == "passenger" or not notice.formations:
        return None
    train = day.working.number(notice.call)
    wording = withdrawing(notice.wording, notice.number, notice.subject, train)
    place = notice.call, notice.event
    draft = Draft(key, notice.subject, notice.kind, *place, notice.formations, wording)
    return Issue(draft, notice.number, withdraws=True)


def _is_over(day: Forecast, notice: Told) -> bool:
    if notice.kind == "passenger":
        return bool(day.happened[notice.event])
    if day.moving[notice.event]:
        return bool(day.happened[notice.event]) and day.now >= notice.issued + SHOWN_AT_LEAST
    if day.working.schedules(notice.event) and not notice.withdraws:
        return False  # it waits for a formation
    arrives = notice.event - 1
    reached = day.time_of(arrives if day.moving[arrives] else notice.event)
    return day.now >= max(reached, notice.issued) + _SETTLED


def attribute(day: Forecast, draft: Draft, after: int) -> int:
    """The entry that a notice follows from: the newest about its train, or else the newest."""
    log, train = day.log, day.working.train_of(draft.call)
    recent = [revision for revision in reversed(log.decisions) if revision > after]
    if draft.entry != NONE:
        return next((r for r in recent if draft.entry in log.concerns(r)), draft.entry)
    for revision in recent:
        if any(day.working.train_of(call) == train for call in log.calls_of(revision)):
            return revision
    return recent[0] if recent else NONE
