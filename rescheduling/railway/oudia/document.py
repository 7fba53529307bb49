"""An OuDia file as a tree of blocks, and what is found wrong with it."""

import codecs
import re
from dataclasses import dataclass, field

from rescheduling.railway.errors import BadInput

LARGEST_FILE = 64 << 20  # bytes
_MOST_LINES = 2_000_000
_DEEPEST = 16
_MOST_LISTED = 50

_UTF_16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_FILE_TYPE = re.compile(r"\s*FileType=OuDia(Second)?(?:\.(\d{1,3})\.(\d{1,3}))?")
_ESCAPE = re.compile(r"(.?)\\([n\\]?)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


@dataclass(slots=True, eq=False)
class Block:
    name: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # of each key
    children: list["Block"] = field(default_factory=list)

    def all(self, name: str) -> list["Block"]:
        return [child for child in self.children if child.name == name]

    def get(self, key: str) -> str:
        return self.values.get(key, "")

    def line_of(self, key: str) -> int:
        return self.lines.get(key, self.line)

    def text(self, key: str) -> str:
        """A value as people read it, on one line."""
        return " ".join(_CONTROL.sub(" ", _ESCAPE.sub(_unescape, self.get(key))).split())


def whole(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 10 else None


def is_oudia(data: bytes) -> bool:
    head = data[:256]
    return bool(
        _FILE_TYPE.match(head.decode("utf-16" if head[:2] in _UTF_16 else "utf-8-sig", "ignore"))
    )


class Document:
    """Faults make the file unusable, and are told all at once. Notes go into the plan."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.notes: list[str] = []
        self._faults: list[str] = []
        if len(data) > LARGEST_FILE or data.count(b"\n") > _MOST_LINES:
            raise BadInput(
                f"{name}: an OuDia file may have {LARGEST_FILE >> 20} MB and {_MOST_LINES:,} "
                "lines at most; save a copy with only the diagram that you need"
            )
        text = self._decode(data)
        kind = _FILE_TYPE.match(text)
        self.is_second = bool(kind and kind[1])
        self.version = (int(kind[2]), int(kind[3])) if kind and kind[2] else (1, 10)
        root = self._parse(text)
        railways = root.all("Rosen")
        if not railways:
            self.fault(1, "there is no Rosen block", "save the file again from OuDia")
        for extra in railways[1:]:
            self.fault(extra.line, "this is a second Rosen block", "keep one line in each file")
        self.railway = railways[0] if railways else root

    def fault(self, line: int, problem: str, cure: str) -> None:
        self._faults.append(f"{self.name}, line {line}: {problem}; {cure}")

    def note(self, line: int, problem: str, cure: str) -> None:
        self.notes.append(f"{self.name}, line {line}: {problem}; {cure}")

    def at_most(self, most: int, blocks: list[Block], what: str) -> list[Block]:
        if len(blocks) > most:
            self.fault(blocks[most].line, f"there are over {most:,} {what}", "remove some")
        return blocks[:most]

    def refuse_if_faulty(self) -> None:
        if self._faults:
            problems = self._faults + self.notes
            more = len(problems) - _MOST_LISTED
            rest = [f"and {more} more problems"] if more > 0 else []
            raise BadInput("\n".join(problems[:_MOST_LISTED] + rest))

    def _decode(self, data: bytes) -> str:
        encodings = ["utf-16"] if data[:2] in _UTF_16 else ["utf-8-sig"]
        if not data.startswith((*_UTF_16, codecs.BOM_UTF8)):
            encodings.append("cp932")
        for encoding in encodings:
            try:
                return data.decode(encoding)
            except UnicodeDecodeError:
                continue
        tries = (data.decode(encoding, "replace") for encoding in encodings)
        text = min(tries, key=lambda text: text.count("\ufffd"))
        line = text.count("\n", 0, text.find("\ufffd")) + 1
        self.note(line, "some characters cannot be read", "save the file as UTF-8 or Shift JIS")
        return text

    def _parse(self, text: str) -> Block:
        root = Block("", 1)
        inside = [root]
        for number, raw in enumerate(text.split("\n"), 1):
            line = raw.strip(" \t\r\x1a")
            key, equals, value = line.partition("=")
            if equals:
                inside[-1].values[key], inside[-1].lines[key] = value, number
            elif line == "." and len(inside) > 1:
                inside.pop()
            elif line == ".":
                self.fault(number, "this '.' closes no block", "remove it, or one before it")
            elif line.endswith("."):
                if len(inside) > _DEEPEST:
                    self.fault(number, "blocks are nested too deeply", "close each with a '.' line")
                    return root
                block = Block(line[:-1], number)
                inside[-1].children.append(block)
                inside.append(block)
            elif line:
                self.note(number, f"{line[:30]!r} is ignored", "write it as Key=Value or remove it")
        # What follows the railway is only about display, and may be lost without harm.
        if len(inside) > 1 and inside[1].name == "Rosen":
            self.fault(
                inside[-1].line,
                f"the block {inside[-1].name[:30]!r} is never closed, so the file may be cut short",
                "get a fresh copy, or close each block with a '.' line",
            )
        return root


def _unescape(match: re.Match[str]) -> str:
    before, after = match.groups()
    # Old versions doubled the second byte of such characters as 十, which is a backslash's.
    if not before.isascii() and before.encode("cp932", "ignore").endswith(b"\\"):
        return before + after
    return before + {"n": " "}.get(after, "\\")
