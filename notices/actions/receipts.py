"""Recording each step that a notice takes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from notices import store
from notices.models import Notice, Receipt, Terminal
from notices.protocol import Answer, Crew
from rescheduling.railway.service_time import to_seconds
from rescheduling.traffic.actions import refresh_soon
from rescheduling.traffic.refusal import Conflict, Refusal


def _locked(railway: int, ids: Iterable[int]) -> QuerySet[Notice]:
    notices = Notice.objects.filter(day__railway=railway, pk__in=list(ids)).order_by("pk")
    return notices.select_for_update(of=("self",)).select_related("day__railway")


@transaction.atomic
def sent(railway: int, notices: Mapping[tuple[int, int], Terminal]) -> None:
    """By each notice's id and round. This is stored first, so that no receipt can overtake it."""
    _advance(railway, notices, "sent", after=("stored",))


def delivered(terminal: Terminal, notices: Iterable[tuple[int, int]]) -> None:
    """The next tick tells the monitor."""
    reached = dict.fromkeys(notices, terminal)
    if not Notice.objects.filter(pk__in=[pk for pk, _ in reached], step="sent").exists():
        return  # as it is for all but the first terminal, so it is worth a quick look
    terminal.refresh_from_db(fields=["day", "duty", "revoked"])
    if not terminal.revoked:
        with transaction.atomic():
            _advance(terminal.railway_id, reached, "delivered", after=("sent",))


def _advance(
    railway: int, terminals: Mapping[tuple[int, int], Terminal], step: str, after: Sequence[str]
) -> None:
    reached, receipts = defaultdict(list), []
    for notice in _locked(railway, (pk for pk, _ in terminals)).filter(step__in=after):
        terminal = terminals.get((notice.pk, notice.round))
        if terminal and is_for(notice, terminal):
            now = notice.day.now()
            reached[now].append(notice.pk)
            receipts.append(
                Receipt(notice=notice, round=notice.round, step=step, time=now, terminal=terminal)
            )
    for now, ids in reached.items():
        since = {} if step == "sent" else {"since": now}
        Notice.objects.filter(pk__in=ids).update(step=step, **since)
    Receipt.objects.bulk_create(receipts)


def is_for(notice: Notice, terminal: Terminal) -> bool:
    if terminal.kind == Terminal.Kind.HANDHELD:
        own = (notice.day_id, notice.duty) == (terminal.day_id, terminal.duty)
        return own and notice.subject == "duty"
    shows = terminal.kind != Terminal.Kind.DISPLAY or notice.kind == "passenger"
    return shows and terminal.formation in notice.formations


@transaction.atomic
def answer(terminal: Terminal, answer: Answer) -> None:
    """A repeat changes nothing. A conductor's is recorded, but only a driver's settles it."""
    notice, crew = _locked(terminal.railway_id, [answer.notice]).first(), answer.crew
    if terminal.kind == Terminal.Kind.HANDHELD:  # its holder's word settles it, whatever the task
        terminal.refresh_from_db(fields=["day", "duty"])
        crew = Crew(terminal.duty, crew.name if terminal.simulated else terminal.name)
    if Receipt.objects.filter(terminal=terminal, answer=answer.id).exists():
        return
    if not notice or not is_for(notice, terminal) or notice.kind != "instruction":
        raise Refusal("This cab has no such instruction.", "この運転台宛ての通告ではありません。")
    if answer.round != notice.round:
        raise Refusal(
            "Notice {n} has been shown afresh since. Acknowledge it again.",
            "通告{n}号は再表示されています。もう一度受領確認してください。",
            n=notice.number,
        )
    if crew.task == "driver" and notice.duty not in ("", crew.duty):
        raise Refusal(
            "Notice {n} is for the driver of duty {duty}, who will work that place.",
            "通告{n}号は、施行箇所を担当する{duty}行路の運転士が受領します。",
            n=notice.number,
            duty=notice.duty,
        )
    day, step = notice.day, "acknowledged" if answer.complies else "declined"
    time = min(day.now(), max(notice.issued, to_seconds(answer.at, day.date, day.timezone)))
    notice.read_by = sorted({*notice.read_by, crew.task})
    if crew.task == "driver":
        notice.answered_by, notice.answered_in = crew.duty, terminal.formation
        # A driver who answers is in that cab now, whoever signed on at the other end meanwhile.
        present = Terminal.objects.filter(pk=terminal.pk, duty=crew.duty, task=crew.task)
        present.update(signed_on=timezone.now())
    if crew.task == "driver" or not answer.complies:
        notice.step, notice.since = step, time
    notice.save(update_fields=["read_by", "answered_by", "answered_in", "step", "since"])
    notice.receipts.create(
        round=notice.round,
        step=step,
        time=time,
        terminal=terminal,
        person=crew.name,
        duty=crew.duty,
        task=crew.task if notice.subject != "duty" else "",
        note=answer.reason,
        answer=answer.id,
    )
    refresh_soon(day)


@transaction.atomic
def relay(
    notice: Notice,
    round: int,
    author: User,
    by: Literal["radio", "station", "telephone"],
    note: str,
) -> None:
    """Record that a notice was passed on by word of mouth."""
    notice = _locked(notice.day.railway_id, [notice.pk]).get()
    if round != notice.round:
        raise Conflict(
            "Notice {n} has gone to another crew meanwhile. Look again.",
            "通告{n}号の宛先が変わりました。確認してからやり直してください。",
            n=notice.number,
        )
    if notice.step == "relayed":
        return
    drivers = store.drivers(store.terminals_of(notice.day.railway))
    if driver := next((drivers[name] for name in notice.formations if name in drivers), None):
        notice.answered_by, notice.answered_in = driver.duty, driver.formation
    notice.step, notice.since = "relayed", notice.day.now()
    notice.save(update_fields=["answered_by", "answered_in", "step", "since"])
    person = author.get_full_name() or author.username
    notice.receipts.create(
        round=round, step="relayed", time=notice.since, person=person, task=by, note=note
    )
    refresh_soon(notice.day)
