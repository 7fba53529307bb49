"""Phrases that many messages share."""

from rescheduling.railway.service_time import MINUTE
from rescheduling.railway.text import Text, say
from rescheduling.traffic.layout import Layout

_LINES = {
    "down": Text("down line", "下り線"),
    "up": Text("up line", "上り線"),
    "single": Text("single line", "単線"),
}


def line_name(line_id: str) -> Text:
    return _LINES.get(line_id) or say("line {line}", "{line}線", line=line_id)


def stretch(layout: Layout, a: str, b: str) -> Text:
    return say("{a}–{b}", "{a}〜{b}間", a=layout.station(a).name, b=layout.station(b).name)


def duration(seconds: int) -> Text:
    if seconds < MINUTE:
        return say("{count} s", "{count}秒", count=seconds)
    return say("{count} min", "{count}分", count=round(seconds / MINUTE))


def event_name(event: int) -> Text:
    return Text("departure", "発") if event % 2 else Text("arrival", "着")
