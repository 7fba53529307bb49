"""Numbers for trains that the feed does not number, short enough to say and to draw."""

from rescheduling.railway.service_time import clock

_SHORTEST, _LONGEST = 5, 7
_SUFFIX = 3  # a shared ending this long is a code, such as that of the service
_LONGEST_LABEL = 6


def numbers_from_ids(ids: list[str]) -> dict[str, str]:
    """The ids of one route and direction, less what they all share. Empty if that is still long.

    Many feeds wrap the real number in codes: train 485Y of route 12 is trip 1200485Y.
    """
    cores = ids
    if (tail := _shared_start([trip[::-1] for trip in ids])) >= _SUFFIX:
        cores = [core[:-tail] for core in cores]
    if max(map(len, cores)) > _LONGEST:
        head = _shared_start(cores)
        cores = [core[head:] for core in cores]
        tail = _shared_start([core[::-1] for core in cores])
        cores = [core[: len(core) - tail].lstrip("0") for core in cores]
        if not all(len(core) <= _LONGEST and core.isalnum() for core in cores):
            return {}
    return dict(zip(ids, cores, strict=True))


def _shared_start(ids: list[str]) -> int:
    """How many leading characters say nothing, and can go without leaving too few."""
    spare = min(map(len, ids)) - _SHORTEST if len(ids) > 1 else 0
    first, last = min(ids), max(ids)
    return next((n for n in range(spare) if first[n] != last[n]), max(0, spare))


def number_from_time(route: str, departure: int) -> str:
    """`A-0805` for the train of route A that starts at 08:05."""
    time = clock(departure).replace(":", "")
    return f"{route.replace(' ', '')}-{time}" if 0 < len(route) <= _LONGEST_LABEL else time
