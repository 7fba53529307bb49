"""Numbers for trains that the feed does not number, short enough to say and to draw."""

from os.path import commonprefix

from rescheduling.railway.service_time import clock

_SHORTEST, _LONGEST = 5, 7
_LONGEST_LABEL = 6


def numbers_from_ids(ids: list[str]) -> dict[str, str]:
    """The ids of one route and direction, less what they all share. Empty if that is still long.

    Many feeds wrap the real number in codes: train 485Y of route 12 is trip 1200485Y.
    """
    if max(map(len, ids)) <= _LONGEST:
        return {trip: trip for trip in ids}
    spare = max(0, min(map(len, ids)) - _SHORTEST)
    tail = min(spare, len(commonprefix([trip[::-1] for trip in ids]))) if len(ids) > 1 else 0
    head = min(spare - tail, len(commonprefix(ids))) if len(ids) > 1 else 0
    cores = {trip: trip[head : len(trip) - tail] for trip in ids}
    if all(len(core) <= _LONGEST and core.isalnum() for core in cores.values()):
        return {trip: core.lstrip("0") or core for trip, core in cores.items()}
    return {}


def number_from_time(route: str, departure: int) -> str:
    """`A-0805` for the train of route A that starts at 08:05."""
    time = clock(departure).replace(":", "")
    return f"{route.replace(' ', '')}-{time}" if 0 < len(route) <= _LONGEST_LABEL else time
