"""Turning the day into notices, and keeping each with the crew that it is for."""

from typing import cast

import msgspec

from notices.models import Notice, Postbag, Receipt, Terminal
from notices.reconcile import Changes, Issue, Told, attribute, reconcile
from notices.rostering import Rostering, driver_for
from notices.wording import Draft, Kind
from rescheduling.traffic.actions import locked
from rescheduling.traffic.calls import ARRIVAL
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.memo import cached_property
from rescheduling.traffic.models import Day

_ON_ARRIVAL = ("ends", "next_train")

_ROUND = ("round", "step", "since", "read_by", "answered_by", "answered_in")


def issue(day: Day, forecast: Forecast, drivers: dict[str, Terminal], rostering: Rostering) -> None:
    """Most ticks change nothing, so the day is locked only once a first look has found work."""
    if _Batch(day, forecast, drivers, rostering).is_needed():
        with locked(day):
            batch = _Batch(day, forecast, drivers, rostering)
            if batch.is_needed():
                batch.store()


class _Batch:
    def __init__(
        self, day: Day, forecast: Forecast, drivers: dict[str, Terminal], rostering: Rostering
    ) -> None:
        self.day, self.forecast, self.drivers, self.rostering = day, forecast, drivers, rostering
        self.postbag = Postbag.objects.filter(day=day).first() or Postbag(day=day)
        current = day.notices.filter(current=True).exclude(subject="duty")
        self.notices = {each.number: each for each in current}
        self.receipts: list[Receipt] = []
        decisions = forecast.log.decisions
        self._unseen = [entry.time for n, entry in decisions.items() if n > self.postbag.revision]

    @cached_property
    def changes(self) -> Changes:
        told = {notice.key: self._told(notice) for notice in self.notices.values()}
        return reconcile(self.forecast, told, min(self._unseen, default=self.forecast.now))

    def is_needed(self) -> bool:
        log, now, postbag = self.forecast.log, self.forecast.now, self.postbag
        if (log.revision, now) < (postbag.revision, postbag.now) or postbag.issued < max(
            self.notices, default=0
        ):
            return False  # a newer forecast has been here
        handed_on = (self._is_relieved(n) or self._duty(n) != n.duty for n in self.notices.values())
        return bool(self._unseen or self.changes or any(handed_on))

    def store(self) -> None:
        changes, now = self.changes, self.forecast.now
        rows = self.day.notices
        rows.filter(number__in=changes.retired).update(current=False)
        for ending in set(changes.ended.values()):
            numbers = [number for number, how in changes.ended.items() if how == ending]
            rows.filter(number__in=numbers).update(ended=ending, ended_at=now)
        for number, draft in changes.moved.items():
            self._move(self.notices[number], self._names(draft.formations), draft.event)
        for notice in self.notices.values():
            if notice.number in changes.ended:
                continue
            if (duty := self._duty(notice)) != notice.duty:
                notice.duty = duty
                notice.save(update_fields=["duty"])
                if duty and notice.answered_by not in ("", duty):
                    self._show_again(notice, "relieved", duty)
            elif self._is_relieved(notice):
                self._show_again(notice, "relieved", self.drivers[notice.answered_in].duty)
        entries = self.day.entries.filter(routine=False, revision__gt=self.postbag.revision)
        authors = dict(entries.values_list("revision", "author_name"))
        for notice in Notice.objects.bulk_create(map(self._new, changes.issued)):
            author = authors.get(notice.entry, "")
            self.receipts.append(
                Receipt(notice=notice, round=1, step="stored", time=now, person=author)
            )
        Receipt.objects.bulk_create(self.receipts)
        self.postbag.revision, self.postbag.now = self.forecast.log.revision, now
        self.postbag.save()

    def _told(self, notice: Notice) -> Told:
        index = self.forecast.working.baseline.formation_index
        return Told(
            notice.number,
            notice.subject,
            cast(Kind, notice.kind),
            notice.call,
            notice.event,
            tuple(index[name] for name in notice.formations),
            notice.wording,
            notice.issued,
            bool(notice.ended),
            notice.withdraws,
        )

    def _names(self, formations: tuple[int, ...]) -> list[str]:
        return [self.forecast.working.formation_id(each) for each in formations]

    def _new(self, issue: Issue) -> Notice:
        draft, now = issue.draft, self.forecast.now
        self.postbag.issued += 1
        return Notice(
            day=self.day,
            number=self.postbag.issued,
            entry=attribute(self.forecast, draft, self.postbag.revision),
            key=draft.key,
            subject=draft.subject,
            kind=draft.kind,
            train=self.forecast.working.number(draft.call),
            call=draft.call,
            event=draft.event,
            content=msgspec.json.encode(draft.wording).decode(),
            corrects=issue.corrects,
            withdraws=issue.withdraws,
            issued=now,
            since=now,
            formations=self._names(draft.formations),
            duty=self._driver(draft),
        )

    def _move(self, notice: Notice, formations: list[str], event: int) -> None:
        kept = set(notice.formations) & set(formations)
        changed = set(notice.formations) != set(formations)
        notice.former = sorted({*notice.former, *notice.formations} - set(formations))
        notice.formations, notice.event = formations, event
        notice.save(update_fields=["former", "formations", "event"])
        # One more formation on the same train leaves the crew, and their answer, as they were.
        if changed and (not kept or notice.answered_in not in ("", *kept)):
            self._show_again(notice, "moved", " + ".join(formations))

    def _duty(self, notice: Notice) -> str:
        if notice.ended or self.forecast.happened[notice.event]:
            return notice.duty
        arrived = (
            notice.subject in _ON_ARRIVAL and self.forecast.happened[2 * notice.call + ARRIVAL]
        )
        return notice.duty if arrived and notice.answered_by else self._driver(notice)

    def _driver(self, about: Draft | Notice) -> str:
        """How a run ends is for whoever brings it in, though it applies until the next begins."""
        arrival = 2 * about.call + ARRIVAL
        coming = about.subject in _ON_ARRIVAL and not self.forecast.happened[arrival]
        return driver_for(self.rostering, self.forecast, arrival if coming else about.event)

    def _is_relieved(self, notice: Notice) -> bool:
        """Whether the driver who answered has handed over before reaching the place."""
        driver = self.drivers.get(notice.answered_in)
        ahead = not notice.ended and not self.forecast.happened[notice.event]
        return bool(ahead and not notice.duty and driver and driver.duty != notice.answered_by)

    def _show_again(self, notice: Notice, why: str, note: str) -> None:
        notice.round, notice.step, notice.since = notice.round + 1, "stored", self.forecast.now
        notice.read_by, notice.answered_by, notice.answered_in = [], "", ""
        notice.save(update_fields=_ROUND)
        self.receipts.append(
            Receipt(notice=notice, round=notice.round, step=why, time=notice.since, note=note)
        )
