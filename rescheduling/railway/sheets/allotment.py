"""Share out a few tracks or lines among the trains that need them, moving as few as possible."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol, TypeVar

_MOST_CLASHES = 5  # that are worth telling, at one station or on one section
_KEPT = 48  # partial allotments


class Need(Protocol):
    @property
    def since(self) -> int: ...
    @property
    def until(self) -> int: ...
    @property
    def own(self) -> str: ...
    @property
    def options(self) -> Sequence[str]: ...


_Need = TypeVar("_Need", bound=Need)
_Choices = tuple[str, "_Choices"] | None  # the newest first


class Allotment(NamedTuple):
    chosen: list[str | None]  # None where there is no room
    clashes: list[tuple[int, int | None]]  # each need with no room, and one that is in its way


def allot(needs: Sequence[_Need], clash: Callable[[_Need, _Need, str], bool]) -> Allotment:
    """`needs` are in order of time. `clash` says if a need cannot follow another on a resource."""
    # Allotments that leave the same needs on the same resources have the same future.
    states: dict[tuple[tuple[str, int], ...], tuple[int, _Choices]] = {(): (0, None)}
    clashes: list[tuple[int, int | None]] = []
    if _all_keep_their_own(needs, clash):
        return Allotment([need.own for need in needs], clashes)
    for index, need in enumerate(needs):
        following: dict[tuple[tuple[str, int], ...], tuple[int, _Choices]] = {}
        for state, (moves, choices) in states.items():
            held = {name: other for name, other in state if needs[other].until >= need.since}
            for name in need.options:
                if name not in held or not clash(needs[held[name]], need, name):
                    key = tuple(sorted({**held, name: index}.items()))
                    cost = moves + (name != need.own)
                    if key not in following or cost < following[key][0]:
                        following[key] = cost, (name, choices)
        if not following:
            held = dict(next(iter(states)))
            clashes.append((index, next((held[n] for n in need.options if n in held), None)))
            if len(clashes) == _MOST_CLASHES:
                return Allotment([None] * len(needs), clashes)
            following = {state: (moves, ("", rest)) for state, (moves, rest) in states.items()}
        states = dict(sorted(following.items(), key=lambda item: item[1][0])[:_KEPT])
    chosen: list[str | None] = []
    _, choices = next(iter(states.values()))
    while choices:
        chosen.append(choices[0] or None)
        choices = choices[1]
    return Allotment(chosen[::-1], clashes)


def _all_keep_their_own(needs: Sequence[_Need], clash: Callable[[_Need, _Need, str], bool]) -> bool:
    last: dict[str, _Need] = {}
    for need in needs:
        other = last.get(need.own)
        if need.own not in need.options or (
            other and other.until >= need.since and clash(other, need, need.own)
        ):
            return False
        last[need.own] = need
    return True
