"""The next hours at one station, with what the main line has settled and what is left to choose.

*Nodes* are the things that get a time. Movements come first; then each stay has two, the start of
its shunt to a siding and the start of its shunt back.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from rescheduling.shunting.yard import StayKey, Way, Yard
from rescheduling.traffic.arrays import NONE

AT_PLATFORM = ""
"""In place of a siding: the formation turns where it stands."""
OPEN = "\0"
"""In place of a platform or a siding: not yet chosen, and so in nothing's way."""

Reason = Literal["coupling", "working", "pairing", "sequence", "delay"]
WorkKind = Literal["dwell", "split", "join", "clean", "turn"]


class Movement(NamedTuple):
    """A train's arrival or departure; or a formation's, from or to another railway."""

    call: int
    outward: bool
    stand: int
    neighbour: int  # NONE for another railway
    time: int  # the earliest, if nothing in this station were in its way
    fixed: bool
    counts: bool  # its delay is in the score: it is a departure, or a train's last arrival


class Stand(NamedTuple):
    """One taking of a platform."""

    platform: str  # as things stand
    choices: tuple[str, ...]
    entries: tuple[int, ...]  # nodes
    exits: tuple[int, ...]  # none if it stays for good
    job: int


class Stay(NamedTuple):
    """One formation between two stands. NONE is before or after the hours that are planned."""

    key: StayKey
    onward: int  # the call by which it leaves again, or NONE
    formation: int
    before: int
    after: int
    siding: str  # as things stand
    choices: tuple[str, ...]
    leaves: int  # the earliest start of its shunt to the siding
    returns: int  # the earliest end of its shunt back
    begun: tuple[int | None, int | None]  # when each shunt did
    turn: int  # from arrival to departure, if it turns at the platform


class Work(NamedTuple):
    """The least time from a formation's being on a platform to its leaving it."""

    entry: int
    exit: int
    seconds: int
    kind: WorkKind


class Job(NamedTuple):
    """A stand with the stays that follow it or, for a plain turn, both of its stands."""

    stands: tuple[int, ...]
    stays: tuple[int, ...]
    new: bool  # no plan has it, so it counts as changed whatever it is given
    coupling: bool
    reason: Reason | None  # why it must be planned again


class Choice(NamedTuple):
    platforms: tuple[str, ...]  # by stand
    sidings: tuple[str, ...]  # by stay

    def with_(self, platforms: dict[int, str], sidings: dict[int, str]) -> "Choice":
        return Choice(
            tuple(platforms.get(n, old) for n, old in enumerate(self.platforms)),
            tuple(sidings.get(n, old) for n, old in enumerate(self.sidings)),
        )


class Result(NamedTuple):
    choice: Choice
    times: list[int]  # by node
    delay: int
    changed: list[int]  # jobs

    @property
    def score(self) -> tuple[int, int]:
        return self.delay, len(self.changed)


@dataclass(frozen=True)
class Problem:
    yard: Yard
    now: int
    movements: list[Movement]
    stands: list[Stand]
    stays: list[Stay]
    works: list[Work]
    jobs: list[Job]
    sequence: list[tuple[int, int, int]]  # movements that follow each other on a line, and the gap
    accepted: dict[int, int]  # by node: its time in the plan that was last accepted

    @property
    def nodes(self) -> int:
        return len(self.movements) + 2 * len(self.stays)

    @property
    def standing(self) -> Choice:
        return Choice(tuple(s.platform for s in self.stands), tuple(s.siding for s in self.stays))

    @property
    def best_possible(self) -> tuple[int, int]:
        return 0, sum(job.new for job in self.jobs)

    def node(self, stay: int, *, outward: bool) -> int:
        return len(self.movements) + 2 * stay + (not outward)

    def stay_of(self, node: int) -> int:
        return NONE if node < len(self.movements) else (node - len(self.movements)) // 2

    def shunts(self, choice: Choice) -> Iterator[tuple[int, Way]]:
        """The node and the way of each that a choice needs."""
        for index, (stay, siding) in enumerate(zip(self.stays, choice.sidings, strict=True)):
            for stand, outward in ((stay.before, True), (stay.after, False)):
                if stand != NONE and siding != AT_PLATFORM:
                    way = Way(choice.platforms[stand], siding, outward)
                    yield self.node(index, outward=outward), way

    def result(self, choice: Choice, times: list[int]) -> Result:
        delay = sum(times[n] - m.time for n, m in enumerate(self.movements) if m.counts)
        changed = [
            index
            for index, job in enumerate(self.jobs)
            if job.new
            or any(choice.platforms[n] != self.stands[n].platform for n in job.stands)
            or any(choice.sidings[n] != self.stays[n].siding for n in job.stays)
        ]
        return Result(choice, times, delay, changed)
