"""Running the command on a database of the test's own, and reading what it wrote."""

import gzip
import json
import lzma
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = Path(__file__).with_name("samples")
SAMPLE_KEY = "the secret key of every sample, which protects nothing"


def start(*words, module="controlroom", **environment):
    theirs = ("CONTROLROOM_", "DATABASE_URL", "REDIS_URL", "DJANGO_")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
    return subprocess.Popen(
        [sys.executable, "-m", module, *map(str, words)],
        cwd=ROOT,
        env=clean | {"CONTROLROOM_SECRET_KEY": SAMPLE_KEY} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process, code=0):
    """What it printed: its output if it should succeed, and otherwise its message."""
    output, errors = process.communicate(timeout=240)
    assert process.returncode == code, errors
    return errors if code else output


def run(*words, code=0, **options):
    return finish(start(*words, **options), code)


def unpack_database(sample, folder):
    folder.mkdir(exist_ok=True)
    packed = (sample / "controlroom.sqlite3.xz").read_bytes()
    (folder / "controlroom.sqlite3").write_bytes(lzma.decompress(packed))
    return folder


def expected_of(sample):
    return json.loads(lzma.decompress((sample / "expected.json.xz").read_bytes()))


def lines_of(content):
    return [json.loads(line) for line in gzip.decompress(content).splitlines()]


def tables_of(content):
    """A file's rows by table, read as the manual describes it and not by the product."""
    tables = {}
    for line in lines_of(content)[1:-1]:
        if isinstance(line, dict):
            columns, rows = line["columns"], tables.setdefault(line["name"], [])
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    return tables


def by_date(tables):
    """The same with days named by railway and date, since a restore gives them new ids."""
    days = {day["id"]: (day["railway_id"], day["date"]) for day in tables["traffic_day"]}

    def renamed(table, row):
        if table == "traffic_storedbulletin":
            content = json.loads(row["content"])
            row = row | {"content": content | {"day": days[content["day"]]}}
        column = "id" if table == "traffic_day" else "day_id"
        return row | {column: days[row[column]]} if row.get(column) else row

    return {table: [renamed(table, row) for row in rows] for table, rows in tables.items()}
