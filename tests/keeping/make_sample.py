"""Make this release's sample: `python -m tests.keeping.make_sample NAME`.

An invented line is run for a day and a morning, through the product's own API and actions. The
script fails if that leaves a table empty, or a kind of log entry unused.
"""

import json
import lzma
import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from controlroom.installation import Installation
from controlroom.running.database import open_database
from controlroom.running.scratch_servers import scratch_redis
from tests.keeping.commands import SAMPLE_KEY, SAMPLES

# Libraries' tables that the product's settings leave unused.
UNUSED = {"axes_accessattemptexpiration", "axes_accessfailurelog", "axes_accesslog"}


def make(sample, folder):
    open_database(Installation.at(folder))
    from controlroom.keeping.backup import back_up
    from rescheduling.traffic.decision import KINDS
    from tests.keeping import facts, story

    secrets = story.play(folder)
    counts = facts.row_counts()
    if empty := {table for table, count in counts.items() if not count} - UNUSED:
        sys.exit(f"Add to tests/keeping/story.py, which leaves these tables empty: {empty}")

    with closing(sqlite3.connect(folder / "controlroom.sqlite3")) as database:
        database.execute("VACUUM INTO ?", [str(folder / "copy")])
    back_up(folder / "backup")
    # Last, because reading the archived day brings it back.
    expected = {"secrets": secrets, "rows": counts, "answers": facts.answers(secrets)}
    if unused := KINDS.keys() - facts.kinds():
        sys.exit(f"Add to tests/keeping/story.py, which makes no entry of these kinds: {unused}")
    sample.mkdir()
    (sample / "controlroom.sqlite3.xz").write_bytes(lzma.compress((folder / "copy").read_bytes()))
    (sample / "controlroom.backup").write_bytes((folder / "backup").read_bytes())
    (sample / "expected.json.xz").write_bytes(lzma.compress(json.dumps(expected).encode()))


if __name__ == "__main__":
    if len(sys.argv) != 2 or (SAMPLES / sys.argv[1]).exists():
        sys.exit("Give a new name, such as the release's number. A sample is never made again.")
    with tempfile.TemporaryDirectory() as scratch, scratch_redis() as redis:
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(CONTROLROOM_SECRET_KEY=SAMPLE_KEY, REDIS_URL=redis.url)
        make(SAMPLES / sys.argv[1], Path(scratch))
