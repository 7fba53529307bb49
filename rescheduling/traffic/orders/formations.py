"""Orders that say which formation works which train."""

from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from rescheduling.railway.text import Text, listed
from rescheduling.traffic.arrays import NONE, UNKNOWN
from rescheduling.traffic.calls import ARRIVAL, DEPARTURE
from rescheduling.traffic.decision import CallId, register
from rescheduling.traffic.orders.base import CallOrder, Placing, place
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.runs import Rest
from rescheduling.traffic.working import WorkingTimetable

if TYPE_CHECKING:
    from rescheduling.traffic.forecast import Forecast


@register
class ChangeWorking(CallOrder, frozen=True, tag="change_working"):
    """The formation that arrives by `call` works `onward` next, and the rest of that working.

    Whichever was to work `onward` takes over what this one would have done.
    """

    onward: CallId
    placings: tuple[Placing, ...] = ()

    settled = ("placings",)

    def completed(self, day: "Forecast") -> Self:
        day.require_movement(self.arrival)
        day.require_pending(2 * self.onward + DEPARTURE)
        self._require_same_station(day, self.onward)
        if day.working.reverses(self.call, self.onward):
            require_turnback(day, self.call)
        ready = day.time_of(self.arrival) + day.working.rules.turnback
        return replace(self, placings=place(day, self.onward, ready))

    def calls(self) -> tuple[int, ...]:
        return self.call, self.onward

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "The formation of {train} to work {onward} from {station}",
            "運用変更：{train}の編成を{station}から{onward}に充当",
            onward=day.working.number(self.onward),
        )

    def apply(self, working: WorkingTimetable) -> None:
        for one, other in pair_up(working, self.call - 1, self.onward):
            cut = working.divide(one, self.call, ARRIVAL)
            working.exchange(one, cut, other, working.divide(other, self.onward, DEPARTURE))
        for placing in self.placings:
            placing.apply(working)

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        require_worked_by(after, self.onward, after.formations(self.arrival))


@register
class Swap(CallOrder, frozen=True, tag="swap"):
    """Two trains that leave one station exchange formations, for the rest of the day."""

    other: CallId

    def completed(self, day: "Forecast") -> Self:
        for call in self.calls():
            day.require_movement(2 * call + DEPARTURE)
            day.require_pending(2 * call + DEPARTURE)
        self._require_same_station(day, self.other)
        if set(day.formations(self.departure)) & set(day.formations(2 * self.other + DEPARTURE)):
            raise self._refusal(
                day,
                "{train} and {other} have the same formation.",
                "{train}と{other}は同じ編成です。",
                other=day.working.number(self.other),
            )
        return self

    def calls(self) -> tuple[int, ...]:
        return self.call, self.other

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "{train} and {other} to swap formations at {station}",
            "{station}で{train}と{other}の車両交換",
            other=day.working.number(self.other),
        )

    def apply(self, working: WorkingTimetable) -> None:
        for one, other in pair_up(working, self.call, self.other):
            cut = working.divide(one, self.call, DEPARTURE)
            working.exchange(one, cut, other, working.divide(other, self.other, DEPARTURE))

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        require_worked_by(after, self.other, before.formations(self.departure))
        require_worked_by(after, self.call, before.formations(2 * self.other + DEPARTURE))


@register
class Couple(CallOrder, frozen=True, tag="couple"):
    """A formation that is at the station gives up its own work, and joins a train."""

    formation: str
    after: int | None = None  # the call by which the formation came

    settled = ("after",)

    def completed(self, day: "Forecast") -> Self:
        day.require_movement(self.departure)
        day.require_pending(self.departure)
        if day.working.formation_index(self.formation) in day.formations(self.departure):
            raise self._refusal(
                day,
                "{formation} is part of {train} already.",
                "{formation}はすでに{train}に連結されています。",
                formation=self.formation,
            )
        station = day.working.calls.station.item(self.call)
        rest = find_rest(day, self.formation, station, day.time_of(self.departure))
        return replace(self, after=came_by(day, rest))

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "Couple {formation} to {train} at {station}",
            "{station}で{train}に{formation}を併結",
            formation=self.formation,
        )

    def apply(self, working: WorkingTimetable) -> None:
        joining = working.formation_index(self.formation)
        cut = working.divide(joining, self.after, ARRIVAL)
        working.attach(joining, cut, holders(working, self.call)[0], self.call)

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        require_worked_by(after, self.call, (after.working.formation_index(self.formation),))


@register
class Uncouple(CallOrder, frozen=True, tag="uncouple"):
    """A train goes on without one of its formations, which is stabled there."""

    formation: str

    def completed(self, day: "Forecast") -> Self:
        day.require_pending(self.departure)
        formations = day.formations(self.departure)
        if len(formations) < 2 or day.working.formation_index(self.formation) not in formations:
            raise self._refusal(
                day,
                "{train} does not leave {station} with {formation} coupled to another formation.",
                "{train}は{station}発の時点で{formation}を他の編成と併結していません。",
                formation=self.formation,
            )
        return self

    def describe(self, day: "Forecast") -> Text:
        return self._say(
            day,
            "Uncouple {formation} from {train} at {station}",
            "{station}で{train}から{formation}を分割",
            formation=self.formation,
        )

    def apply(self, working: WorkingTimetable) -> None:
        leaving = working.formation_index(self.formation)
        working.set_aside(leaving, working.divide(leaving, self.call, DEPARTURE))

    def verify(self, before: "Forecast", after: "Forecast") -> None:
        leaving = after.working.formation_index(self.formation)
        last = [rest for rest in after.network.movements.rests if rest.formation == leaving][-1]
        if last.then == "stay":
            raise no_room(after, self.call)


def holders(working: WorkingTimetable, hop: int) -> list[int]:
    """The workings that hold a hop, those with a formation first."""
    if found := working.assigned(hop):
        return found
    raise Refusal(
        "{place} is in no working.",
        "{place}はどの運用にも含まれていません。",
        place=working.place(hop),
    )


def pair_up(working: WorkingTimetable, hop: int, other_hop: int) -> list[tuple[int, int]]:
    """Match the formations on one hop to the workings on another. One on both matches itself."""
    fleet, theirs = len(working.baseline.homes), holders(working, other_hop)
    ours = [each for each in holders(working, hop) if each < fleet]
    both = [each for each in ours if each in theirs]
    rest = ([each for each in side if each not in both] for side in (ours, theirs))
    return [*zip(both, both, strict=True), *zip(*rest, strict=False)]


def open_rests(day: "Forecast", station: int) -> list[Rest]:
    """The rests at a station that are not yet over."""
    runs = day.network.movements.runs
    return [
        rest
        for rest in day.network.movements.rests
        if rest.station == station and rest.then != "leave"
        if rest.after == NONE or not day.happened[2 * runs[rest.after].first + DEPARTURE]
    ]


def came_by(day: "Forecast", rest: Rest) -> int | None:
    return None if rest.before == NONE else day.network.movements.runs[rest.before].last


def rest_begins(day: "Forecast", rest: Rest) -> int:
    call = came_by(day, rest)
    return UNKNOWN if call is None else day.time_of(2 * call + ARRIVAL)


def find_rest(day: "Forecast", formation: str, station: int, time: int) -> Rest:
    """A formation's last rest at a station that begins by some time, or else its first."""
    index = day.working.formation_index(formation)
    rests = [rest for rest in open_rests(day, station) if rest.formation == index]
    if not rests:
        raise Refusal(
            "{formation} is not at {station}, and ends no train there.",
            "{formation}は{station}に在線せず、同駅止まりの列車も担当しません。",
            formation=formation,
            station=day.working.layout.stations[station].name,
        )
    return [rests[0], *(rest for rest in rests if rest_begins(day, rest) <= time)][-1]


def formation_names(day: "Forecast", formations: tuple[int, ...]) -> Text:
    return listed((day.working.formation_id(each) for each in formations), "+", "+")


def require_turnback(day: "Forecast", call: int) -> None:
    if not day.working.station(call).turnback:
        raise Refusal(
            "Trains cannot turn back at {station}.",
            "{station}では折り返せません。",
            station=day.working.station(call).name,
        )


def require_worked_by(day: "Forecast", call: int, formations: tuple[int, ...]) -> None:
    if not set(formations) & set(day.formations(2 * call + DEPARTURE)):
        raise Refusal(
            "{formations} cannot work {place}: it would not be there, or could not turn.",
            "{formations}は{place}に充当できません。その駅に来ないか、折り返せません。",
            formations=formation_names(day, formations),
            place=day.working.place(call),
        )


def no_room(day: "Forecast", call: int) -> Refusal:
    station = day.working.station(call)
    if station.stabling:
        return Refusal("The sidings at {s} are full.", "{s}の留置線は満線です。", s=station.name)
    return Refusal("{s} has no siding or depot.", "{s}には留置線がありません。", s=station.name)
