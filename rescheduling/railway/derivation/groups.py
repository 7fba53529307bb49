"""Sets that grow by being joined."""

from collections.abc import Hashable
from typing import Generic, TypeVar

Member = TypeVar("Member", bound=Hashable)


class Groups(Generic[Member]):
    """Everything starts in a group of its own."""

    def __init__(self) -> None:
        self._above: dict[Member, Member] = {}

    def leader(self, member: Member) -> Member:
        top = member
        while top in self._above:
            top = self._above[top]
        while member != top:
            self._above[member], member = top, self._above[member]
        return top

    def join(self, one: Member, other: Member) -> None:
        """The leader of `one` leads both."""
        one, other = self.leader(one), self.leader(other)
        if one != other:
            self._above[other] = one
