"""Tactics: the few choices from which a whole plan is built, and the moves between them."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from rescheduling.railway.service_time import DAY, HOUR, MINUTE
from rescheduling.recovery.patterns import ALL, OneLine, Pattern, Rule, Turn

Stock = int
KEEP, AT_PLATFORMS, WITH_SPARES = 0, 1, 2
"""Which formations may take over a train whose own is late."""


class Tactics(NamedTuple):
    rules: tuple[Rule, ...] = ()
    pattern: str = ""  # the railway's own that they began as
    longer: int = 0  # trains are cut until so long after the expected end
    skew: int = 0  # so many of the first trains one way are not turned; fewer than none, the other
    further: frozenset[tuple[int, bool]] = frozenset()  # each pair and side that turns sooner
    through: frozenset[int] = frozenset()  # the pairs that are not turned after all
    hand_over: bool = True  # turned formations take on the trains that are caught
    stock: Stock = WITH_SPARES
    worth: int = 90  # the delay that another formation must save
    cancel_past: int = 6 * MINUTE  # a round trip with no formation for so long is cancelled
    cancel_from: int = 0  # but none that is due before so long after the expected end
    give_way: int = 5 * MINUTE  # how long a stopping train waits for a faster one
    stops: bool = False  # the first fast trains through call at every station
    kept: frozenset[int] = frozenset()  # calls that keep their formations, for their crews
    ground: int = 0  # which earlier orders are withdrawn, and which others must be given

    @property
    def turns(self) -> bool:
        return any(isinstance(rule, Turn) for rule in self.rules)


WAITING = Tactics(stock=KEEP, cancel_past=0, give_way=0)


def starts(patterns: Sequence[Pattern], *, one_line: bool) -> list[Tactics]:
    """The railway's own patterns, turning at the nearest turnbacks, and waiting."""
    own = [Tactics(each.rules, each.name) for each in patterns]
    others = [Tactics((Turn(ALL),)), *[Tactics((OneLine(),))] * one_line]
    return [*own, *others, Tactics(), Tactics(cancel_past=0), WAITING]


def varied(tactics: Tactics, pairs: int, grounds: int, chance: random.Random) -> Tactics:
    """One move. `pairs` is how many pairs of trains they turn."""
    pick, turns = chance.choice, tactics.turns
    side, pair, every = pick((False, True)), chance.randrange(max(pairs, 1)), pick((1, 2, 3))
    some = {(n, side) for n in range(pair % every, pairs + 4, every)} if pick((0, 1, 1)) else set()
    others = {each for each in tactics.further if each[1] != side}
    longer = tactics.longer + MINUTE * pick((-15, -8, -4, 4, 8))
    moves: list[tuple[float, Tactics]] = [
        (1, tactics._replace(stock=pick((KEEP, AT_PLATFORMS, WITH_SPARES)))),
        (1, tactics._replace(worth=pick((60, 90, 150, 240)))),
        (2, tactics._replace(cancel_past=MINUTE * pick((0, 3, 6, 12, 20)))),
        (1, tactics._replace(cancel_from=pick((-DAY, 0, HOUR // 2, HOUR, 3 * HOUR // 2)))),
        (1, tactics._replace(give_way=MINUTE * pick((0, 2, 3, 5, 8)))),
        (0.5, tactics._replace(stops=not tactics.stops)),
        (grounds > 1, tactics._replace(ground=chance.randrange(grounds))),
        (4 * bool(tactics.rules), tactics._replace(longer=longer)),
        (3 * turns, tactics._replace(skew=tactics.skew + pick((-1, 1)))),
        (2 * turns, tactics._replace(further=frozenset(others | some))),
        (1 * turns, tactics._replace(further=tactics.further ^ {(pair, side)})),
        (
            2 * turns,
            tactics._replace(through=tactics.through ^ {pick((0, pair, max(pairs - 1, 0)))}),
        ),
        (1 * turns, tactics._replace(hand_over=not tactics.hand_over)),
    ]
    return chance.choices([each for _, each in moves], [weight for weight, _ in moves])[0]
