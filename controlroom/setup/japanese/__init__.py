"""The readers' problems and notes in Japanese.

They are stored in plans and printed by the command, in English. So they are put into Japanese only
as they are shown, clause by clause: "place: problem; cure". An unknown clause stays as it is.
"""

import re

from controlroom.setup.japanese.phrases import PHRASES
from rescheduling.railway.text import Text

_JOINTS = {": ": "：", "; ": "。", ". ": "。", ", as ": "。理由："}
_JOINT = re.compile(r"(: |; |, as |(?<= is left out)\. |(?<= is passed over)\. )")
_LONGEST_CLAUSE = 400  # a file chooses the names, and must not make matching slow

_PATTERNS = [
    (re.compile("(.+?)".join(map(re.escape, en.split("{}")))), ja) for en, ja in PHRASES.items()
]


def in_both(message: str) -> Text:
    lines = (_JOINT.split(line) for line in message.splitlines())
    return Text(message, "\n".join(map(_line, lines)))


def _line(parts: list[str]) -> str:
    clauses, joints = parts[::2], parts[1::2]
    worded = [_clause(each) for each in clauses]
    if worded == clauses:
        return "".join(parts)
    return "".join(a + _JOINTS.get(b, "") for a, b in zip(worded, [*joints, ""], strict=True))


def _clause(words: str) -> str:
    for pattern, ja in _PATTERNS if len(words) <= _LONGEST_CLAUSE else ():
        if found := pattern.fullmatch(words):
            return ja.format(*found.groups())
    return words
