"""A file that is not a whole backup is refused before the database is touched."""

import gzip
import io
import json
import random

import pytest

from controlroom.keeping import rowfile
from controlroom.keeping.backup import HOLDS
from controlroom.keeping.files import written_whole
from controlroom.keeping.restore import verify
from rescheduling.railway.errors import BadInput
from tests.keeping.commands import SAMPLES, expected_of, lines_of, run

SAMPLE = min(SAMPLES.iterdir())
WHOLE = (SAMPLE / "controlroom.backup").read_bytes()
HEADER, *LINES = lines_of(WHOLE)
FIRST_ROW = next(n for n, line in enumerate(LINES) if isinstance(line, list))


def packed(*lines):
    return gzip.compress("".join(f"{json.dumps(line)}\n" for line in lines).encode(), 1)


def test_a_whole_file_is_counted():
    assert verify(io.BytesIO(WHOLE), "f").rows == sum(expected_of(SAMPLE)["rows"].values())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "f is not a Controlroom backup: it is empty"),
        (b"PK\x03\x04 a timetable", "f is not a Controlroom backup$"),
        (b"SQLite format 3\x00", "but a SQLite database"),
        (gzip.compress(b"\xff\xfe\n"), "f is not a Controlroom backup$"),
        (gzip.decompress(WHOLE), "it has been unpacked"),
        (WHOLE[:-1], "cut short"),
        (WHOLE + b"more", "bytes have changed"),
        (WHOLE + WHOLE, "not those that it counts"),
        (packed(HEADER, *LINES[:-1]), "cut short"),
        (packed(HEADER, *LINES[:FIRST_ROW], *LINES[FIRST_ROW + 1 :]), "not those that it counts"),
        (packed(HEADER, LINES[0], [1], *LINES[1:]), "does not fit its columns"),
        (packed(HEADER, LINES[0] | {"name": "x; DROP"}, *LINES[1:]), "not as its migrations"),
        (packed(HEADER, {"type": "end", "rows": 0}), "lacks the table auth_group"),
        (packed(HEADER | {"holds": "controlroom day"}), "but a Controlroom day"),
        (packed(HEADER | {"format": 99, "made": 0, "release": "9.0"}), "newer release .* 9.0"),
        (packed(HEADER | {"migrations": [["crew", "9999_next"]]}), "newer release .* crew.9999"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_fault(content, words):
    with pytest.raises(BadInput, match=words):
        verify(io.BytesIO(content), "f")


def test_no_cut_and_no_changed_bit_goes_unnoticed():
    chance = random.Random(1)
    for place in chance.sample(range(10, len(WHOLE) - 16), 25):
        flipped = bytearray(WHOLE)
        flipped[place] ^= 1 << chance.randrange(8)
        for content in (WHOLE[:place], flipped):
            with pytest.raises(BadInput):
                list(rowfile.Reader(io.BytesIO(content), "f", HOLDS).tables())


def test_the_command_says_so_in_one_line_and_makes_no_database(tmp_path):
    (file := tmp_path / "cut").write_bytes(WHOLE[: len(WHOLE) // 2])
    message = run("restore", file, "--data", tmp_path, code=2)
    assert message == f"controlroom: {file} is damaged: it is cut short. Use another copy\n"
    assert not list(tmp_path.glob("*.sqlite3"))


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    (file := tmp_path / "backup").write_bytes(b"old")

    def fill_the_disk():
        with written_whole(file) as new:
            new.write(b"half")
            raise OSError(28, "No space left on device")

    with pytest.raises(BadInput, match="cannot be written: No space left"):
        fill_the_disk()
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
