"""Who works which duty, from one day to the next."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from crew.roster import Duty, Roster
from rescheduling.railway.service_time import DAY

_BETWEEN_DUTIES = 11 * 3600


class Member(NamedTuple):
    id: int
    task: str
    base: str  # "" for any


def rota(
    roster: Roster, members: Sequence[Member], yesterday: Mapping[int, Duty]
) -> dict[str, int]:
    """Each duty's member, as far as they go round.

    An overnight crew goes on with its second half. Other duties go, earliest first, to whoever of
    their base has rested longest, and never to one who has had less than 11 hours.
    """
    duties = {duty.id: duty for duty in roster.duties}
    given: dict[str, int] = {}
    for each in members:
        last = yesterday.get(each.id)
        if last and last.resumes in duties and duties[last.resumes].start == last.end:
            given[last.resumes] = each.id

    def rested_from(member: Member) -> int:
        last = yesterday.get(member.id)
        return last.sign_off - DAY + _BETWEEN_DUTIES if last else -DAY

    free = sorted((each for each in members if each.id not in given.values()), key=rested_from)
    for duty in sorted(roster.duties, key=lambda duty: duty.sign_on):
        fitting = (m for m in free if m.task == duty.task and m.base in ("", duty.base))
        if (
            duty.id not in given
            and (member := next(fitting, None))
            and rested_from(member) <= duty.sign_on
        ):
            given[duty.id] = member.id
            free.remove(member)
    return given
