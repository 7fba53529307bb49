"""Find an OuDia file, choose a diagram and its train types, and read them as a plan."""

import datetime
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import PurePath
from zoneinfo import ZoneInfo

from rescheduling.railway.contents import Choice, Contents
from rescheduling.railway.errors import BadInput
from rescheduling.railway.limits import DEEPEST_ZIP
from rescheduling.railway.oudia.assembly import TIMEZONE, assemble
from rescheduling.railway.oudia.columns import Column, read_columns
from rescheduling.railway.oudia.document import Block, Document, is_oudia
from rescheduling.railway.oudia.places import read_rows, unique
from rescheduling.railway.plan import Plan, Route
from rescheduling.railway.sources import Source
from rescheduling.railway.text import Text

_RUNNING_TIMES = "基準運転時分"  # a diagram of this name holds patterns, not a service
_MOST_LISTED = 8
_MOST_TYPES = 1000
_MOST_DIAGRAMS = 1000
_COLOUR = re.compile(r"[0-9a-f]{2}([0-9a-f]{2})([0-9a-f]{2})([0-9a-f]{2})")


def contents(source: Source) -> Contents | None:
    """None if it is not in this format."""
    if (document := _find(source)) is None:
        return None
    rows, routes, diagrams = read_rows(document), _routes(document), _diagrams(document)
    used = {
        column.kind
        for diagram in diagrams.values()
        for column in read_columns(document, diagram, rows, len(routes))
    }
    if diagrams and not used:
        document.fault(document.railway.line, "no diagram has a usable train", "add or mend one")
    document.refuse_if_faulty()
    offered = tuple(routes[kind] for kind in sorted(used))
    return Contents("OuDiaSecond" if document.is_second else "OuDia", offered, tuple(diagrams))


def read(source: Source, choice: Choice) -> Plan | None:
    """None if it is not in this format."""
    if (document := _find(source)) is None:
        return None
    rows, routes, diagrams = read_rows(document), _routes(document), _diagrams(document)
    columns: list[Column] = []
    if diagrams:
        name = _choose_diagram(document, diagrams, choice.diagram)
        columns = read_columns(document, diagrams[name], rows, len(routes))
        if not columns:
            problem = f"the diagram {name} has no usable train"
            document.fault(diagrams[name].line, problem, "add or mend one, or choose another")
    document.refuse_if_faulty()
    chosen = _choose_trains(document, columns, routes, choice.routes)
    title = document.railway.text("Rosenmei") or PurePath(document.name).stem
    date = choice.date or datetime.datetime.now(ZoneInfo(TIMEZONE)).date()
    return assemble(document, Text.same(title), date, routes, chosen)


def _find(source: Source) -> Document | None:
    found = list(islice(_files(source, DEEPEST_ZIP), _MOST_LISTED))
    if len(found) > 1:
        choices = ", ".join(name for name, _ in found)
        raise BadInput(f"{source.name}: it holds several timetables; give one of {choices}")
    return Document(*found[0]) if found else None


def _files(source: Source, zips: int) -> Iterator[tuple[str, bytes]]:
    for name in source.files():
        if zips and not source.single and name.lower().endswith(".zip"):
            yield from _files(source.inner(name), zips - 1)
        elif is_oudia(data := source.read(name)):
            yield source.place(name), data


def _routes(document: Document) -> list[Route]:
    """One for each train type."""
    routes: dict[str, Route] = {}
    kinds = document.at_most(_MOST_TYPES, document.railway.all("Ressyasyubetsu"), "train types")
    for number, kind in enumerate(kinds, 1):
        name = kind.text("Syubetsumei") or kind.text("Ryakusyou") or f"({number})"
        colour = _COLOUR.fullmatch(kind.get("DiagramSenColor").lower())
        # Black is the editor's default ink, and would be lost on a dark screen.
        ink = colour.expand(r"#\3\2\1") if colour else "#000000"
        route = Route(unique(name, routes), Text.same(name), None if ink == "#000000" else ink)
        routes[route.id] = route
    return list(routes.values()) or [Route("普通", Text("Local", "普通"))]


def _diagrams(document: Document) -> dict[str, Block]:
    """By name, with the default first."""
    diagrams: dict[str, Block] = {}
    blocks = document.at_most(_MOST_DIAGRAMS, document.railway.all("Dia"), "diagrams")
    for number, block in enumerate(blocks, 1):
        diagrams[unique(block.text("DiaName") or f"({number})", diagrams)] = block
    if not diagrams:
        document.fault(document.railway.line, "there is no diagram", "add a Dia block with trains")
    services = {
        name: block
        for name, block in diagrams.items()
        if name != _RUNNING_TIMES
        and any(train.get("EkiJikoku") for way in block.children for train in way.children)
    }
    return services or diagrams


def _choose_diagram(document: Document, diagrams: dict[str, Block], wanted: str) -> str:
    if wanted in diagrams:
        return wanted
    for name in diagrams:
        if not wanted or _plain(name) == _plain(wanted):
            return name
    raise BadInput(
        f"{document.name}: there is no diagram {wanted!r} with trains to run; "
        f"choose from {', '.join(diagrams)}"
    )


def _choose_trains(
    document: Document, columns: list[Column], routes: list[Route], wanted: Sequence[str]
) -> list[Column]:
    running = {kind: routes[kind] for kind in sorted({column.kind for column in columns})}
    chosen: set[int] = set()
    for words in wanted:
        kinds = [kind for kind, route in running.items() if route.id == words] or [
            kind for kind, route in running.items() if _plain(route.name.ja) == _plain(words)
        ]
        if not kinds:
            raise BadInput(
                f"{document.name}: no train of this diagram has the type {words!r}; "
                f"choose from {', '.join(route.id for route in running.values())}"
            )
        chosen.update(kinds)
    return [column for column in columns if column.kind in chosen or not wanted]


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
