"""Where each crew is: from its handheld, from the cabs, or else from its duty and the forecast."""

from typing import Literal, NamedTuple

from crew.checks import Crews
from crew.shifts import Shift
from crew.wire import Whereabouts
from rescheduling.traffic.arrays import NONE, UNKNOWN

ReportKind = Literal["sign_on", "check_in", "leave", "sign_off"]


class Report(NamedTuple):
    """A handheld's newest."""

    kind: ReportKind
    station: int
    time: int


class InCab(NamedTuple):
    """A cab that has this duty signed on."""

    train: str
    station: int
    running: bool


def locate(
    crews: Crews, shift: Shift, report: Report | None, cab: InCab | None, *, reports: bool
) -> Whereabouts:
    """`reports` is whether this crew has a handheld, so that silence means something."""
    duty, now = shift.duty, crews.day.now
    begun = [span for span in shift.spans if span.begun]
    span = begun[-1] if begun else None
    if cab and cab.train:
        driving = cab.running and duty.task == "drive"
        return Whereabouts("driving" if driving else "on_board", cab.station, cab.train, "cab")
    if report and report.kind == "sign_off":
        return Whereabouts("signed_off", report.station, "", "handheld")
    if span and span.arrives > now and not (report and report.time > span.departs):
        if span.piece == NONE:
            return Whereabouts("moving", span.destination, "", "assumed")
        train = crews.day.working.number(crews.columns.first[span.piece])
        driving = span.is_work and duty.task == "drive"
        return Whereabouts("driving" if driving else "on_board", span.destination, train, "assumed")
    place = shift.present.place
    if duty.absent:
        return Whereabouts("absent", place, "", "assumed")
    if report and report.time >= (span.departs if span else UNKNOWN):
        status: Literal["moving", "standing_by"] = (
            "moving" if report.kind == "leave" else "standing_by"
        )
        return Whereabouts(status, report.station, "", "handheld")
    if not span and (reports or now < duty.sign_on):
        return Whereabouts("not_signed_on", place, "", "handheld" if reports else "assumed")
    if not reports and now >= (shift.ends if shift.spans else duty.sign_off):
        return Whereabouts("signed_off", place, "", "assumed")
    return Whereabouts("moving" if reports else "standing_by", place, "", "assumed")
