"""What a railway can set about its passengers. Every default is an assumption."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from rescheduling.railway.service_time import DAY, MINUTE

ComplaintKind = Literal["delay", "gap", "connection", "outside"]
_Seconds = Annotated[int, Meta(ge=0, le=2 * DAY)]
_Name = Annotated[str, Meta(max_length=200, pattern=r"^[^\x00-\x1f\ud800-\udfff]*$")]


class Threshold(Struct, frozen=True, forbid_unknown_fields=True):
    """How much is put up with before a complaint. Of the rows that fit, the last counts."""

    kind: ComplaintKind
    seconds: _Seconds
    station: _Name = ""  # an id; blank for any
    towards: _Name = ""  # the next station that the train passes
    since: _Seconds = 0
    until: _Seconds = 2 * DAY
    disruption: _Seconds = 0  # it fits only a disruption that lasts at least so long


_THRESHOLDS = (
    Threshold("delay", 5 * MINUTE),
    Threshold("gap", 5 * MINUTE),
    Threshold("connection", 0),
    Threshold("outside", 2 * MINUTE),
    Threshold("delay", 10 * MINUTE, disruption=30 * MINUTE),
    Threshold("gap", 8 * MINUTE, disruption=30 * MINUTE),
)


class Settings(Struct, frozen=True, forbid_unknown_fields=True):
    change_minutes: Annotated[float, Meta(ge=0, le=60)] = (
        4  # the loss in a change, besides its time
    )
    crowding: Annotated[float, Meta(ge=0, le=10)] = 0.8  # minutes lost for each in a full train
    comfortable: Annotated[float, Meta(ge=0, lt=1)] = 0.5  # the share of its limit with no loss
    change_seconds: Annotated[int, Meta(ge=1, le=1800)] = 2 * MINUTE  # unless advertised as less
    per_car: Annotated[int, Meta(ge=1, le=10**6)] = 200  # the most that can board
    cars: Annotated[int, Meta(ge=1, le=50)] = 8  # in a formation whose length is not known
    learn: _Seconds = 3 * MINUTE  # from an incident until the control room knows of it
    plan: _Seconds = 5 * MINUTE  # from then until it has a plan
    hear: _Seconds = 5 * MINUTE  # from then until passengers know the plan
    thresholds: Annotated[tuple[Threshold, ...], Meta(max_length=500)] = _THRESHOLDS
