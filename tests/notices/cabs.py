"""Terminals on a link that a test can cut, in place of the channel layer and the socket."""

import msgspec

from notices import protocol
from notices.actions import boards, terminals
from notices.consumers import take
from notices.protocol import Crew
from notices.terminal import Terminal
from rescheduling.traffic import broadcast


class Cab(Terminal):
    def __init__(self, control, formation, kind, crew):
        self.control, self.in_range = control, True
        self.row, token = terminals.enrol(control.railway, formation, kind)
        super().__init__(token, crew)
        terminals.link(control.railway.slug, token, "test")

    def send(self, *messages):
        for message in messages if self.in_range else ():
            for reply in take(self.row, "test", message):
                self.receive(reply)

    def report(self, **fields):
        self.clock = self.control.railway.now()
        self.send(msgspec.structs.replace(self.status(), **fields))
        self.control.tick()

    def sign_on(self, duty, task="driver"):
        self.crew = Crew(duty, f"Crew of {duty}", task)
        self.report()

    def acknowledge(self, **how):
        self.clock = self.control.railway.now()
        self.send(*(self.answer(each, **how) for each in self.applying))
        self.control.tick()

    @property
    def applying(self):
        return [each for each in self.board.notices if not each.ended]

    @property
    def words(self):
        return [each.wording.words.en for each in self.shown]


class Cabs:
    def __init__(self, control, monkeypatch):
        self.control, self._by_group = control, {}
        monkeypatch.setattr(broadcast, "send", self._send)
        monkeypatch.setattr(boards, "_PATIENCE", 0)

    def open(self, formation, duty="D1", task="driver", kind="cab"):
        cab = Cab(self.control, formation, kind, None)
        self._by_group[terminals.group(cab.row.pk)] = cab
        cab.sign_on(duty, task) if kind == "cab" else self.control.tick()
        return cab

    def order(self, *decisions):
        revision = self.control.decide(*decisions)
        self.control.tick()
        return revision

    def notices(self, **filters):
        return self.control.get("days/today/notices/", **filters).json()["notices"]

    def warnings(self):
        self.control.tick()
        bulletin = self.control.get("days/today/bulletins/notices/").json()
        return [each["words"]["en"] for each in bulletin["warnings"]]

    def _send(self, events):
        for group, event in events:
            cab = self._by_group.get(group)
            if cab and cab.in_range and "text" in event:
                cab.send(*cab.receive(msgspec.json.decode(event["text"], type=protocol.ToTerminal)))
