"""Reading decisions as people and programs write them: with names, and with times of day."""

from functools import cache
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import inspect

import rescheduling.traffic.orders  # noqa: F401  (they register themselves)
from rescheduling.railway.errors import BadInput
from rescheduling.railway.service_time import DAY, parse_clock
from rescheduling.traffic.arrays import where
from rescheduling.traffic.calls import DEPARTURE
from rescheduling.traffic.decision import KINDS, Decision
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.refusal import Refusal

Note = Annotated[str, msgspec.Meta(max_length=400, pattern=r"^[^\x00\ud800-\udfff]*$")]
"""A person's own words. No database takes a NUL, nor half of a surrogate pair."""

_Shape = TypeVar("_Shape")


class Malformed(Refusal):
    """The request does not have the shape that the API describes."""


class CallName(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A call, by its train's id or number and its station's id or name.

    `STATION#2` is a second visit. With no station, it is the train's next departure.
    """

    train: str
    station: str | None = None


def convert(raw: Any, shape: type[_Shape]) -> _Shape:
    try:
        return msgspec.convert(raw, shape)
    except msgspec.ValidationError as error:
        raise Malformed("{error}", "入力の形式が正しくありません：{error}", error=error) from None


def read_time(text: str, now: int) -> int:
    """`00:10`, said late in the evening, is 24:10."""
    try:
        time = parse_clock(text)
    except BadInput as error:
        raise Malformed(
            "{error}.",
            "{text} は時刻ではありません。08:05 のように入力してください。",
            error=error,
            text=text,
        ) from None
    return time + DAY if time < now - DAY // 2 else time


def read_decision(day: Forecast, raw: Any) -> Decision:
    fields = convert(raw, dict[str, Any])
    kind = KINDS.get(str(fields.get("kind")))
    if kind is None:
        raise Malformed(
            "A decision needs a `kind`, one of: {kinds}.",
            "`kind` には次のいずれかを指定してください：{kinds}",
            kinds=", ".join(KINDS),
        )
    fields = {name: value for name, value in fields.items() if name not in kind.settled}
    directory, stations = day.log.book.directory, day.working.layout.stations
    if isinstance(a := fields.get("a"), str) and isinstance(b := fields.get("b"), str):
        fields["a"], fields["b"] = (stations[each].id for each in directory.ends(a, b))
    for name, meaning in _meanings(kind).items():
        value = fields.get(name)
        if meaning == "call" and isinstance(value, dict):
            fields[name] = _find_call(day, convert(value, CallName))
        elif meaning == "call" and isinstance(value, int):
            day.working.checked(value)
        elif meaning == "station" and isinstance(value, str):
            fields[name] = stations[directory.station(value)].id
        elif meaning == "time" and isinstance(value, str):
            fields[name] = read_time(value, day.now)
    return convert(fields, kind)


def _find_call(day: Forecast, name: CallName) -> int:
    directory, working = day.log.book.directory, day.working
    if name.station is not None:
        return directory.call(name.train, name.station)
    calls = working.calls_of(directory.train(name.train))
    to_come = where((working.runs & ~day.happened[DEPARTURE::2])[calls.start : calls.stop])
    return calls[to_come[0] if len(to_come) else -2]


@cache
def _meanings(kind: type[Decision]) -> dict[str, str]:
    """The fields that hold a call, a station or a time."""
    shape = inspect.type_info(kind)
    assert isinstance(shape, inspect.StructType)
    return {
        field.name: option.extra_json_schema["title"]
        for field in shape.fields
        for option in getattr(field.type, "types", [field.type])
        if isinstance(option, inspect.Metadata) and option.extra_json_schema
    }
