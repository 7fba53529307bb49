"""The readers' problems and notes, as a Japanese page shows them."""

import ast
import re
from pathlib import Path

import pytest

from rescheduling.railway.errors import BadInput
from rescheduling.railway.japanese import PHRASES, in_both
from rescheduling.railway.timetable import read_plan

ENGLISH = re.compile(r"\b[a-z]+ [a-z]+ [a-z]+\b")
ROOT = Path(__file__).parents[2]
READERS = [
    *("controlroom/workbook/*.py", "crew/**/*.py", "rolling_stock/*.py"),
    *("rescheduling/railway/**/*.py", "rescheduling/passengers/demand_file.py"),
    *("rescheduling/punctuality/*.py", "rescheduling/traffic/lookup.py"),
]
ONLY_FOR_THE_COMMAND = ("backtest.py", "clock.py", "models.py", "timetables.py")
TELLERS = re.compile(
    r"BadInput|Unreadable|Ambiguous|notes\.append|problems\.add|\.(fault|blame|describe)$"
)


def nodes(passing_over=()):
    files = (file for pattern in READERS for file in ROOT.glob(pattern))
    own = (f for f in files if f.parent.name != "japanese" and f.name not in passing_over)
    return (node for file in own for node in ast.walk(ast.parse(file.read_text())))


def template(node):
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    return "".join(str(each.value) if isinstance(each, ast.Constant) else "{}" for each in parts)


def makes(written, phrase):
    """A reader may fill in words as well as names, such as "meet" or "overtake"."""
    fixed = written.split("{}")
    return len("".join(fixed)) > 5 and re.search(".+".join(map(re.escape, fixed)), phrase)


def test_every_phrase_is_still_one_that_a_reader_writes():
    written = {template(n) for n in nodes() if isinstance(n, ast.JoinedStr | ast.Constant)}
    text = "\n".join(written)
    built = {clause for each in written for clause in re.split("[:;] ", each) if "{}" in clause}
    apart = [p for p in PHRASES if any(x.strip() not in text for x in re.split("{}|, ", p))]
    assert [phrase for phrase in apart if not any(makes(each, phrase) for each in built)] == []


def test_every_problem_and_cure_that_a_reader_writes_has_its_japanese():
    told = []
    for node in nodes(ONLY_FOR_THE_COMMAND):
        if isinstance(node, ast.Call) and TELLERS.search(ast.unparse(node.func)):
            told += map(template, node.args)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in ("problem", "cure"):
            told.append(template(node.value))
    assert len(told) > 300
    unknown = [each for each in told if ENGLISH.search(in_both(each).ja)]
    assert [each for each in unknown if not any(makes(each, phrase) for phrase in PHRASES)] == []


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


def test_a_phrase_inside_another_is_translated_and_an_example_is_not():
    inner = "trains.csv, line 4: in stabling, 'x' has no meaning here; give 0 or more"
    assert in_both(inner).ja == (
        "trains.csv 4行目：列 stabling で、'x' はここでは使えません。0 以上を入力してください"
    )
    assert in_both("duties.csv, line 3, task").ja == "duties.csv 3行目 列 task"
    assert in_both("write it as: from A track 1; to B").ja == "入力例：from A track 1; to B"
