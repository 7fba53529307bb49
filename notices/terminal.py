"""A terminal's side of the protocol, with no screen and no socket. The cab page does the same."""

import datetime
import secrets

from notices import protocol
from notices.protocol import Answer, Board, Confirmed, Crew, Message, Pulse, Received, Shown
from rescheduling.railway.text import Text


class Terminal:
    """Give it each message that comes, and send what it returns."""

    def __init__(self, token: str, crew: Crew | None = None) -> None:
        self.token, self.crew = token, crew
        self.board: Board | None = None
        self.shown: list[Shown] = []  # each notice as it was first put on the screen
        self.refusals: list[Text] = []
        self.clock = datetime.datetime.now(datetime.UTC)
        self._seen: set[tuple[int, int]] = set()
        self._unconfirmed: dict[str, Answer] = {}
        self._given: dict[tuple[int, int], Answer] = {}
        self._serial = 0

    def connected(self) -> list[Message]:
        self._serial = 0
        return [protocol.Hello(self.token), *self._unconfirmed.values()]

    def receive(self, message: protocol.ToTerminal) -> list[Message]:
        match message:
            case Board() if message.serial >= self._serial:
                return [self._show(message)]
            case Pulse():
                self.clock = message.at
                return [*self._unconfirmed.values()]
            case Confirmed() if (
                own := self._unconfirmed.pop(message.id, None)
            ) and message.refused:
                self.refusals.append(message.refused)
                self._given.pop((own.notice, own.round), None)
        return []

    def answer(self, notice: Shown, *, complies: bool = True, reason: str = "") -> Answer:
        """It is kept, and offered again with each pulse, until it is confirmed."""
        assert self.crew, "Only a crew that has signed on can answer"
        name = secrets.token_hex(8)
        answer = Answer(name, notice.id, notice.round, self.crew, self.clock, complies, reason)
        self._unconfirmed[name] = self._given[notice.id, notice.round] = answer
        return answer

    def status(self, train: str = "", station: str = "") -> protocol.Status:
        here, stamp = protocol.Sample(self.clock, station), self.board.stamp if self.board else ""
        return protocol.Status(here, train=train, crew=self.crew, stamp=stamp)

    def _show(self, board: Board) -> Received:
        if not self._serial:
            self._offer_lost_answers(board)
        self.board, self._serial = board, board.serial
        applying = {(each.id, each.round): each for each in board.notices if not each.ended}
        self.shown += [each for key, each in applying.items() if key not in self._seen]
        self._seen.update(applying)
        return Received(board.stamp, tuple(applying))

    def _offer_lost_answers(self, board: Board) -> None:
        """A control room that has restored a backup may have lost some that it had confirmed."""
        for each in board.notices:
            own = self._given.get((each.id, each.round))
            awaited = not each.ended and each.step in ("stored", "sent", "delivered")
            if own and awaited and own.crew.task not in each.read_by:
                self._unconfirmed[own.id] = own
