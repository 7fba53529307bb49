"""Opening a GTFS-Realtime message, and the limits on one."""

import zlib
from typing import Any, Literal

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2

from rescheduling.railway.text import Text
from rescheduling.traffic.reading import Malformed

pb: Any = gtfs_realtime_pb2
Proto = Any
"""Any of the specification's messages. Their generated classes have no types."""

Kind = Literal["trip-updates", "vehicle-positions", "alerts"]

TITLES: dict[Kind, Text] = {
    "trip-updates": Text("Trip updates", "運行予測"),
    "vehicle-positions": Text("Vehicle positions", "車両位置"),
    "alerts": Text("Alerts", "運行情報"),
}
FIELDS: dict[Kind, str] = {
    "trip-updates": "trip_update",
    "vehicle-positions": "vehicle",
    "alerts": "alert",
}

LARGEST = 16 << 20  # bytes, packed or unpacked
MOST_ENTITIES = 20_000
MOST_STOPS = 300_000  # in all of a message's trip updates
_GZIP = b"\x1f\x8b"
_LONGEST_TEXT = 600


def too_large() -> Malformed:
    return Malformed(
        "The message is over {n} MB. Use a feed of fewer routes.",
        "メッセージが{n} MBを超えています。路線を絞ったフィードを使ってください。",
        n=LARGEST >> 20,
    )


def read_message(content: bytes) -> Proto:
    """Plain or gzipped. Raises Malformed."""
    # A server may compress for transport a file that is stored compressed.
    for _ in range(2):
        content = _unpacked(content) if content.startswith(_GZIP) else content
    if len(content) > LARGEST:
        raise too_large()
    message = pb.FeedMessage()
    try:
        message.ParseFromString(content)
    except (DecodeError, UnicodeDecodeError):
        message.Clear()
    if not message.header.gtfs_realtime_version:
        raise Malformed(
            "This is not a whole GTFS-Realtime message. It must be the binary form (protocol "
            "buffers), not JSON or a web page. Check the address and the key.",
            "GTFS-Realtime のメッセージとして読めません。JSON やウェブページではなく、"
            "バイナリ形式（Protocol Buffers）が必要です。アドレスとキーを確認してください。",
        )
    if message.header.incrementality != pb.FeedHeader.FULL_DATASET:
        raise Malformed(
            "The feed is DIFFERENTIAL, which the specification leaves undefined. "
            "Use its FULL_DATASET form.",
            "差分形式（DIFFERENTIAL）には対応していません。FULL_DATASET 形式を使ってください。",
        )
    entities = message.entity
    if len(entities) > MOST_ENTITIES or (
        sum(len(each.trip_update.stop_time_update) for each in entities) > MOST_STOPS
    ):
        raise Malformed(
            "The message has over {entities:,} entities or {stops:,} stop times. "
            "Use a feed of fewer routes.",
            "エンティティが{entities:,}件、または停車時刻が{stops:,}件を超えています。"
            "路線を絞ったフィードを使ってください。",
            entities=MOST_ENTITIES,
            stops=MOST_STOPS,
        )
    return message


def entities(message: Proto, kind: Kind) -> list[Proto]:
    """One message may hold all three kinds."""
    return [each for each in message.entity if each.HasField(FIELDS[kind]) and not each.is_deleted]


def text(value: str | bytes) -> str:
    """A string field, fit to store. The bindings give bytes where it is not UTF-8."""
    words = value.decode(errors="replace") if isinstance(value, bytes) else value
    return words.replace("\0", "").strip()[:_LONGEST_TEXT]


def _unpacked(content: bytes) -> bytes:
    try:
        stream = zlib.decompressobj(16 + zlib.MAX_WBITS)
        unpacked = stream.decompress(content, LARGEST + 1)
    except zlib.error:
        return b""
    if len(unpacked) > LARGEST:
        raise too_large()
    # Cut short between two entities, it would read as a feed that has dropped the rest.
    return unpacked if stream.eof else b""
