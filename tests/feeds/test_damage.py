"""Damaged messages give a result or a clear refusal."""

import gzip
import random

import msgspec
import pytest
from google.protobuf.descriptor import FieldDescriptor

from controlroom.feeds import publishing
from controlroom.feeds.alerts import read_alerts
from controlroom.feeds.message import pb, read_message
from rescheduling.traffic.refusal import Refusal
from rescheduling.traffic.warnings import list_warnings
from tests.drawn import coast
from tests.feeds.wire import FedDesk, message, stop, trip, unix, vehicle

COPY = {"trip_properties": {"trip_id": "Y", "start_date": "20260602", "start_time": "08:43:00"}}
WORDS = {"translation": [{"text": "Delays", "language": "en"}]}
SOUND = message(
    unix("08:12"),
    trip("1", stop("B", "08:05", "08:06"), stop(4, state="SKIPPED"), stop("E", 90)),
    trip("3", stop("A", None, 30), stop("C", state="NO_DATA"), start_date="20260602"),
    trip("5", stop("A", state="SKIPPED"), more={"delay": 40, "timestamp": unix("08:11")}),
    trip("7", state="CANCELED"),
    trip("9", stop("B", 30), state="DUPLICATED", more=COPY),
    trip("X", stop("C", None, "08:33"), stop("D", "08:38"), stop("E", "08:42"), state="NEW"),
    vehicle("1", "STOPPED_AT", current_stop_sequence=3, stop_id="C", timestamp=unix("08:11")),
    vehicle("3", "IN_TRANSIT_TO", current_stop_sequence=2),
    {
        "alert": {
            "header_text": WORDS,
            "informed_entity": [{"stop_id": "B"}],
            "active_period": [{"end": 9}],
        }
    },
)
STRINGS = ["", "A", "C", "E", "1", "2", "X", "\0", "駅" * 700, "999:00:00", "00:00:00", "20260603"]
NUMBERS = [
    0,
    1,
    5,
    -1,
    3000,
    -3000,
    2**31 - 1,
    -(2**31),
    2**63 - 1,
    2**64 - 1,
    unix("08:00"),
    unix("71:59"),
]


def damaged_bytes(chance):
    content = bytearray(gzip.compress(SOUND, mtime=0) if chance.random() < 0.1 else SOUND)
    for _ in range(chance.randint(1, 2)):
        at = chance.randrange(len(content))
        content[at : at + chance.choice((1, 1, 1, 1, 0, 999))] = chance.randbytes(1)
    return bytes(content)


def parts_of(part):
    yield part
    for field, value in part.ListFields():
        if field.type == FieldDescriptor.TYPE_MESSAGE:
            for each in value if field.is_repeated else [value]:
                yield from parts_of(each)


def damaged_fields(chance):
    """Still a message, with nonsense in it."""
    feed = pb.FeedMessage.FromString(SOUND)
    for part in chance.choices([p for entity in feed.entity for p in parts_of(entity)], k=12):
        field = chance.choice(part.DESCRIPTOR.fields)
        values = STRINGS if field.type == FieldDescriptor.TYPE_STRING else NUMBERS
        values = list(field.enum_type.values_by_number) if field.enum_type else values
        try:
            setattr(part, field.name, chance.choice(values))
        except (AttributeError, OverflowError, TypeError, ValueError):
            part.ClearField(field.name)
    return feed.SerializePartialToString()


@pytest.mark.parametrize("seed", range(4))
def test_damage_never_crashes_the_reader_or_the_day(seed):
    chance, outcomes = random.Random(seed), set()
    plan = coast(laps=1, derived=("workings",) if seed % 2 else ())
    for _ in range(6):
        desk = FedDesk(plan, "08:12")
        for damage in (damaged_bytes, damaged_fields, damaged_bytes, damaged_fields):
            content = damage(chance)
            try:
                told = [desk.take(content, kind) for kind in ("trip-updates", "vehicle-positions")]
                alerts = read_alerts(read_message(content), plan, desk.naming)
            except Refusal as refusal:
                outcomes.add("refused" if refusal.reason.en and refusal.reason.ja else "unworded")
                continue
            outcomes.add("applied")
            assert b"\\u0000" not in msgspec.json.encode([told, alerts, desk.ledger])
            desk.wait_until(desk.day.now + chance.randrange(300))
        day = desk.day
        hops = day.moving[1:-1:2]
        assert (day.times[2::2][hops] >= day.times[1:-1:2][hops]).all()
        list_warnings(day)
        read_message(publishing.packed(publishing.trip_updates(day, desk.naming), desk.instant))
    assert outcomes == {"applied", "refused"}
