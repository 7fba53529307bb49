"""A decision is whatever a dispatcher puts in the day's log, other than a train report."""

from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self, TypeVar

from msgspec import Meta, Struct

from rescheduling.railway.roles import Right
from rescheduling.railway.service_time import DAY
from rescheduling.railway.text import Text
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.railway.plan import Train
    from rescheduling.traffic.forecast import Forecast

LATEST = 3 * DAY

# The titles tell `lookup` and the API's schema which fields may be written as people say them.
CallId = Annotated[int, Meta(title="call", ge=0)]
StationId = Annotated[str, Meta(title="station")]
Time = Annotated[int, Meta(title="time", ge=0, le=LATEST)]
Seconds = Annotated[int, Meta(ge=0, le=DAY)]
Revision = Annotated[int, Meta(ge=1)]
EventName = Literal["arrival", "departure"]

KINDS: dict[str, type["Decision"]] = {}
"""Every kind of decision by its tag. An app adds its own with `register`."""


class Decision(
    Struct, frozen=True, tag_field="kind", forbid_unknown_fields=True, omit_defaults=True
):
    group: ClassVar[Literal["order", "incident", "amendment"]] = "amendment"
    settled: ClassVar[tuple[str, ...]] = ()  # the fields that `completed` fills in, not the sender
    right: ClassVar[Right] = "dispatch"  # to enter it, and to withdraw it
    news: ClassVar[bool] = False  # it tells how things are, so it may correct what was assumed
    stands_alone: ClassVar[bool] = False  # it is checked after the orders before it, not with them

    @property
    def kind(self) -> str:
        return str(self.__struct_config__.tag)

    def completed(self, day: "Forecast") -> Self:
        """Check it against the day as it stands, and settle what it leaves open.

        The result is what is stored, so replaying the log never needs a forecast.
        """
        return self

    def calls(self) -> tuple[int, ...]:
        """The calls that it is about, the main one first."""
        return ()

    def subjects(self) -> set[tuple[str, object]]:
        """What, besides the trains of its calls, two people must not deal with at once."""
        return set()

    def describe(self, day: "Forecast") -> Text:
        """Its wording, given the day before it takes effect."""
        raise NotImplementedError

    def is_done(self, day: "Forecast") -> bool:
        """Whether nothing is left of it to carry out. By default, its trains have finished."""
        arrivals = [2 * day.working.last_call(call) for call in self.calls()]
        return bool(arrivals) and all(
            day.happened[each] if day.moving[each] else day.time_of(each) < day.now
            for each in arrivals
        )

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        """Raise a Refusal unless it has had the effect that was asked for."""


class Order(Decision, frozen=True):
    """An instruction that changes the working timetable."""

    group = "order"

    def extra_train(self) -> "Train | None":
        return None

    def apply(self, working: WorkingTimetable) -> None:
        raise NotImplementedError


_Kind = TypeVar("_Kind", bound=type[Decision])


def register(kind: _Kind) -> _Kind:
    """Make a kind of decision known to the log and the API."""
    KINDS[str(kind.__struct_config__.tag)] = kind
    return kind


def event_id(call: int, event: EventName) -> int:
    return 2 * call + (event == "departure")
