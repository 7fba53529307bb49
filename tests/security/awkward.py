"""Making a generated request name real things, and then spoiling one part of it."""

import re

TEXTS = [
    *("", " ", "a\0b", "\ud800", "a\r\nb", "x" * 5000, "{0}{x}", "%s", "../..", "😀", "²", "٣"),
    *("99:99", "-1:00", "9" * 30 + ":00", "9" * 5000, "0001-01-01", "9999-12-31", "nan", "1e999"),
    *("0001-01-01T00:00:00+14:00", "9999-12-31T23:59:59-12:00", "C#0", "C#" + "9" * 5000),
]
NUMBERS = [0, -1, 2**31 - 1, 2**31, 2**63 - 1, 2**63, -(2**63) - 1, 10**30, 10**400, 1e308, 5e-324]
SHAPES = [None, True, [], {}, [[]], [None], {"\0": 1}, {"\ud800": 1}]

_FIELD = re.compile(r"[ab]|[a-z][a-z_]+")
_STATIONS, _TRAINS = list("ABCDE"), [str(number) for number in range(5, 16)]
_FORMATIONS, _DUTIES = ["F1", "F2", "F3", "F5", "S1", "S2"], ["D1", "D2", "D3"]
_NAMES = {
    **dict.fromkeys(("station", "stop", "origin", "destination", "base"), _STATIONS),
    **dict.fromkeys(("formation", "other"), _FORMATIONS),
    **dict.fromkeys(("duty", "to", "kept", "id"), _DUTIES),
    **dict.fromkeys(("time", "until", "since", "at", "departure"), ("08:20", "08:40", "09:10")),
    **dict.fromkeys(("first", "last"), ("2026-06-02", "2026-05-30")),
    "date": ["2026-06-02"],
    **{"train": _TRAINS, "a": ["B"], "b": ["C"], "track": list("123"), "line": ["up", "down"]},
}
_TIMES = ("time", "until", "since", "departure", "ready", "times")
_CALLS = ("call", "other", "onward", "after", "feeder", "first", "last", "other_after", "events")


def grounded(value, chance, key=""):
    """With the coast line's own stations, trains, calls and times, so that it gets further."""
    if isinstance(value, dict):
        known = filter(_FIELD.fullmatch, value)  # the generator makes up others
        return {name: grounded(value[name], chance, name) for name in known}
    if isinstance(value, list):
        return [grounded(each, chance, key) for each in value[:2]]
    if isinstance(value, str) and key in _NAMES:
        return chance.choice(_NAMES[key])
    if type(value) is int and key in _TIMES:
        return chance.randrange(30_700, 34_000)
    if type(value) is int:
        return chance.randrange(30, 80) if key in _CALLS else chance.randrange(1, 4)
    return value


def spoiled(value, chance):
    """One part is replaced, most often by a value of its own type."""
    if isinstance(value, dict) and value:
        name = chance.choice([name for name in value if name != "kind"] or list(value))
        return value | {name: spoiled(value[name], chance)}
    if isinstance(value, list) and value:
        return [*value[:-1], spoiled(value[-1], chance)]
    alike = TEXTS if isinstance(value, str) else NUMBERS
    return chance.choice(alike if chance.random() < 0.8 else TEXTS + NUMBERS + SHAPES)
