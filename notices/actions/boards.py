"""Sending each terminal its board, again and again until the terminal has confirmed it."""

import hashlib
import time
from typing import cast

import msgspec

from notices import timetable
from notices.actions import receipts, terminals
from notices.models import Notice, Terminal
from notices.protocol import NO_CARD, Board, Shown, Step
from notices.register import Mismatch
from notices.sheets import sheets
from notices.store import Situation, situation_of
from notices.wording import Kind
from rescheduling.traffic import broadcast

_PATIENCE = 1.0  # seconds to wait for a confirmation

_on_the_way: dict[int, tuple[str, str, float]] = {}  # by terminal: connection, stamp and when


def with_unsent_notices(here: Situation) -> list[Terminal]:
    unsent = [each for each in here.notices if each.step == "stored" and not each.ended]
    return [each for each in here.terminals if any(receipts.is_for(n, each) for n in unsent)]


def send_boards(situations: list[Situation], to: list[Terminal], serial: int) -> None:
    """`serial` must have been taken before the situations' notices were read."""
    boards: dict[tuple[object, ...], tuple[Board, str]] = {}
    messages, unsent, now = [], {}, time.monotonic()
    for terminal in to:
        if terminal.simulated or not terminal.linked:
            continue
        mismatch = situation_of(terminal.formation, situations).mismatch(terminal)
        key = terminal.formation, terminal.kind, mismatch, terminal.day_id, terminal.duty
        if key not in boards:
            made = _board(situations, terminal, mismatch, serial)
            boards[key] = made, msgspec.json.encode(made).decode()
        board, text = boards[key]
        *last, when = _on_the_way.get(terminal.pk, ("", "", 0.0))
        waiting = last == [terminal.connection, board.stamp] and now - when < _PATIENCE
        if board.stamp != terminal.stamp and not waiting:
            _on_the_way[terminal.pk] = terminal.connection, board.stamp, now
            messages.append((terminals.group(terminal.pk), {"type": "forward", "text": text}))
            for each in board.notices:
                if each.step == "stored" and not each.ended:
                    unsent[each.id, each.round] = terminal
    if unsent:
        receipts.sent(situations[0].day.railway_id, unsent)
    broadcast.send(messages)


def _board(
    situations: list[Situation], terminal: Terminal, mismatch: Mismatch | None, serial: int
) -> Board:
    if terminal.kind == Terminal.Kind.HANDHELD:
        own = [each for each in situations if each.day.pk == terminal.day_id]
        told = [_shown(s, n) for s in own for n in s.notices if receipts.is_for(n, terminal)]
        card = own[0].rostering.card(terminal.duty) if own else None
        return _stamped(Board(serial, "", told, [], [], None, None, {}, card or NO_CARD))
    formation, withheld = terminal.formation, bool(mismatch and mismatch.wrong_cab)
    here = situation_of(formation, situations)
    day, where = here.forecast, here.where(formation)
    shown, recalled = [], []
    for situation in () if withheld else situations:
        for notice in situation.by_formation.get(formation, ()):
            if formation not in notice.formations:
                recalled.append(notice.pk)
            elif terminal.kind == Terminal.Kind.CAB or _is_on_display(situation, notice, formation):
                shown.append(_shown(situation, notice))
    index = day.working.baseline.formation_index.get(formation, -1)
    trains = [] if withheld else sheets(day, index, where)
    card = here.rostering.card(terminal.duty) if terminal.kind == Terminal.Kind.CAB else None
    place, doubt = timetable.position(day, where), mismatch.words if mismatch else None
    due = here.duties_on(formation)
    return _stamped(Board(serial, "", shown, recalled, trains, place, doubt, due, card or NO_CARD))


def _stamped(board: Board) -> Board:
    # A step short of an answer is no news to the terminal, which has caused it.
    news = [
        msgspec.structs.replace(each, step="sent") if each.step in ("stored", "delivered") else each
        for each in board.notices
    ]
    content = msgspec.json.encode(msgspec.structs.replace(board, serial=0, notices=news))
    return msgspec.structs.replace(board, stamp=hashlib.blake2b(content, digest_size=8).hexdigest())


def _is_on_display(situation: Situation, notice: Notice, formation: str) -> bool:
    """Passengers see only what is meant for the train that they are on."""
    runs = situation.forecast.network.movements.runs
    present = [runs[each].first for each in situation.where(formation).ahead[:1]]
    return notice.kind == "passenger" and not notice.ended and notice.call in present


def _shown(situation: Situation, notice: Notice) -> Shown:
    passed = bool(situation.forecast.happened[notice.event])
    reminds = notice.kind != "passenger" and not (notice.ended or notice.withdraws or passed)
    return Shown(
        id=notice.pk,
        round=notice.round,
        number=notice.number,
        kind=cast(Kind, notice.kind),
        train=notice.train,
        call=notice.call,
        issued=notice.issued,
        wording=notice.wording,
        corrects=notice.corrects,
        duty=notice.duty,
        read_by=notice.read_by,
        step=cast(Step, notice.step),
        ended=notice.ended,
        near=reminds and situation.is_near(notice),
        passed=passed,
    )
