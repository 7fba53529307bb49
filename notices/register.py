"""Checking what a terminal says of itself against the working timetable."""

from typing import Literal, NamedTuple

import numpy as np

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.forecast import Forecast

_SLACK = 10 * MINUTE  # a forecast may be this far out before the terminal is doubted


class Claim(NamedTuple):
    """A terminal's last report. What it left blank is not checked."""

    formation: str
    train: str
    station: str
    time: int


class Mismatch(NamedTuple):
    what: Literal["formation", "train", "position", "duty"]
    words: Text

    @property
    def wrong_cab(self) -> bool:
        """Whether notices for its formation might reach another train's crew."""
        return self.what in ("formation", "train")


def check(day: Forecast, formation: str, claim: Claim) -> Mismatch | None:
    """`formation` is the one that the terminal was enrolled for."""
    working, visits = day.working, day.visits
    index = working.baseline.formation_index.get(formation)
    if index is None or claim.formation not in ("", formation):
        en, ja = "A terminal of {f} says that it is in {other}", "{f}の端末が{other}と報告"
        if index is None:
            en, ja = "{f} has a terminal, but is not in the fleet", "{f}は本日の編成にありません"
        return Mismatch("formation", say(en, ja, f=formation, other=claim.formation))
    runs = np.array(day.network.runs_of.get(index, []), np.intp)
    # A formation may show a train from the end of the one before until the start of the next.
    starts = day.time[2 * visits.first[runs] + DEPARTURE]
    ends = day.time[2 * visits.last[runs] + ARRIVAL]
    first = max(0, int(np.searchsorted(starts, claim.time - _SLACK, "right")) - 1)
    near = runs[first : int(np.searchsorted(ends, claim.time + _SLACK)) + 1]
    trains = [working.number(visits.call.item(visits.first[run])) for run in near]
    if claim.train and claim.train not in trains:
        present = min(int(np.searchsorted(ends, claim.time)), len(runs) - 1)
        due = working.number(visits.call.item(visits.first[runs[present]])) if trains else ""
        words = say(
            "{f} says that it is working {train}, not {due}"
            if due
            else "{f} says that it is working {train}, but has no train",
            "{f}が{train}と報告（運用は{due}）" if due else "{f}が{train}と報告（運用なし）",
            f=formation,
            train=claim.train,
            due=due,
        )
        return Mismatch("train", words)
    if claim.station and trains and claim.station not in _stations(day, near, claim.time):
        known = claim.station in working.layout.station_index
        words = say(
            "{f} says that it is at {station}, far from its forecast",
            "{f}が{station}に在線と報告（予測と不一致）",
            f=formation,
            station=working.layout.station(claim.station).name if known else claim.station,
        )
        return Mismatch("position", words)
    return None


def _stations(day: Forecast, runs: np.ndarray, time: int) -> set[str]:
    visits = day.visits
    ends = zip(visits.first[runs].tolist(), visits.last[runs].tolist(), strict=True)
    way = np.concatenate([np.arange(first, last + 1) for first, last in ends])
    since = max(0, int(np.searchsorted(day.time[2 * way], time - _SLACK)) - 1)
    until = int(np.searchsorted(day.time[2 * way], time + _SLACK)) + 1
    return {day.working.station(call).id for call in visits.call[way[since:until]].tolist()}
