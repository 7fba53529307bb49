"""The readers' problems and notes, as a Japanese page shows them."""

import ast
import re
from pathlib import Path

import pytest

from controlroom.setup.japanese import in_both
from controlroom.setup.japanese.phrases import PHRASES
from rescheduling import railway
from rescheduling.railway.errors import BadInput
from rescheduling.railway.timetable import read_plan

ENGLISH = re.compile(r"\b[a-z]+ [a-z]+ [a-z]+\b")


def test_every_phrase_is_still_one_that_a_reader_writes():
    files = Path(railway.__file__).parent.rglob("*.py")
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text())))
    written = "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    parts = {part.strip() for phrase in PHRASES for part in re.split("{}|, ", phrase)}
    assert [part for part in parts if part not in written] == []


def test_the_japanese_keeps_every_name():
    for en, ja in PHRASES.items():
        names = [f"<{n}>" for n in range(en.count("{}"))]
        worded = in_both(en.format(*names)).ja
        assert worded == ja.format(*names)
        assert all(name in worded for name in names)


@pytest.mark.parametrize("name", ["senzan.oud2", "too-many-cells.oud2"])
def test_a_real_files_notes_are_wholly_in_japanese(shared, name):
    notes = [in_both(note).ja for note in read_plan(shared / "data/oudia" / name).notes]
    assert notes
    assert [note for note in notes if ENGLISH.search(note)] == []


@pytest.mark.parametrize(
    "content",
    [
        b"Hello",
        b"PK\x03\x04 and no more",
        b"FileType=OuDia.1.02\nRosen.\n",
        b"train,station,arrival,departure\n1,A,,soon\n1,B,08:10,\n",
    ],
)
def test_so_are_the_commonest_problems(tmp_path, content):
    (tmp_path / "given.csv").write_bytes(content)
    with pytest.raises(BadInput) as raised:
        read_plan(tmp_path / "given.csv")
    worded = in_both(str(raised.value))
    assert worded.en == str(raised.value)
    assert not ENGLISH.search(worded.ja), worded.ja


def test_what_is_not_known_stays_as_it_is():
    assert in_both("x.csv: {0} is odd; mend it").ja == "x.csv: {0} is odd; mend it"
