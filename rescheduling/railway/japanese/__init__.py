"""The file readers' problems and notes in Japanese.

They are stored in plans and printed by the command, in English. So they are put into Japanese only
as they are shown, clause by clause: "place: problem; cure". An unknown clause stays as it is.

In a phrase, `{}` is a name, a number or a shorter phrase. The phrase with the most words wins.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from rescheduling.railway.japanese import files, gtfs, oudia, records, sheets, workbook
from rescheduling.railway.text import Text

PHRASES: dict[str, str] = {
    en: ja
    for subject in (files, gtfs, oudia, records, sheets, workbook)
    for en, ja in subject.PHRASES.items()
}

_JOINTS = {": ": "：", "; ": "。", ". ": "。", ", as ": "。理由："}
_JOINT = re.compile(r"(: |; |, as |(?<= is left out)\. |\. (?=Did you mean ))")
_LONGEST_CLAUSE = 1000  # a file chooses the names, and must not fill the cache or the stack

_FORMS = sorted(
    ((en.split("{}"), ja) for en, ja in PHRASES.items()), key=lambda form: -len("".join(form[0]))
)


def in_both(message: str) -> Text:
    return Text(message, "\n".join(map(_line, message.splitlines())))


def each_in_both(messages: Iterable[str]) -> list[Text]:
    return [*map(in_both, messages)]


def _line(line: str) -> str:
    parts = _JOINT.split(line)
    clauses = [(en, _clause(en) if len(en) <= _LONGEST_CLAUSE else en) for en in parts[::2]]
    worded = clauses[0][1]
    for joint, (before, after) in zip(parts[1::2], pairwise(clauses), strict=True):
        # Between two unknown clauses it may be part of a name, or of an example to copy.
        unknown = before[0] == before[1] and after[0] == after[1]
        worded += (joint if unknown else _JOINTS[joint]) + after[1]
    return worded


@lru_cache(2000)
def _clause(words: str, depth: int = 2) -> str:
    for fixed, ja in _FORMS:
        if (names := _between(fixed, words)) is not None:
            return ja.format(*(_clause(n, depth - 1) if depth and " " in n else n for n in names))
    return words


def _between(fixed: list[str], words: str) -> list[str] | None:
    """What stands between a phrase's fixed parts, if the words are that phrase."""
    if len(fixed) == 1:
        return [] if words == fixed[0] else None
    first, *middle, last = fixed
    if not (words.startswith(first) and words.endswith(last)):
        return None
    names, rest = [], words[len(first) : len(words) - len(last)]
    for part in middle:
        name, _, rest = rest.partition(part)
        names.append(name)
    return [*names, rest] if rest and all(names) else None
