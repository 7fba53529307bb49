"""Every stored sample opens whole in this release. `make_sample.py` adds one."""

import json
import sqlite3
from contextlib import closing

import psycopg
import pytest
from django.conf import settings

from tests.keeping.commands import (
    SAMPLES,
    by_date,
    expected_of,
    finish,
    run,
    start,
    tables_of,
    unpack_database,
)

EVERY = sorted(SAMPLES.iterdir())
GROWING = {"auth_permission", "django_content_type"}  # each new model adds to them


def require_whole(sample, folder, **environment):
    environment |= {"CONTROLROOM_DATA": str(folder), "REDIS_URL": settings.REDIS_URL}
    found = json.loads(run(sample, module="tests.keeping.open_sample", **environment))
    expected = expected_of(sample)
    rows = {table: count for table, count in expected["rows"].items() if table not in GROWING}
    assert {table: found["rows"].get(table) for table in rows} == rows
    for name, answer in expected["answers"].items():
        assert found["answers"][name] == answer, name
    assert set(found["pages"].values()) == {200}, found["pages"]
    assert found["going on"] == {"order": 201, "days": 3, "failed": []}


@pytest.mark.parametrize("sample", EVERY, ids=lambda sample: sample.name)
def test_a_stored_database_opens_whole(sample, tmp_path):
    require_whole(sample, unpack_database(sample, tmp_path))


@pytest.mark.parametrize("sample", EVERY, ids=lambda sample: sample.name)
def test_a_stored_backup_restores_whole_on_postgresql(sample, tmp_path, postgres):
    run("restore", sample / "controlroom.backup", "--data", tmp_path, DATABASE_URL=postgres)
    require_whole(sample, tmp_path, DATABASE_URL=postgres)


def test_moving_to_postgresql_and_back_changes_no_value(tmp_path, postgres):
    old, new = unpack_database(EVERY[0], tmp_path / "old"), tmp_path / "new"
    first, second, third = (tmp_path / name for name in "123")
    run("migrate", "--data", old)
    run("backup", first, "--data", old)
    assert "secret key" not in run("restore", first, "--data", old, DATABASE_URL=postgres)
    run("backup", second, "--data", old, DATABASE_URL=postgres)
    said = run("restore", second, "--data", new, CONTROLROOM_SECRET_KEY="another key " * 5)
    assert "made with another secret key" in said
    run("backup", third, "--data", new)

    before, between, after = (by_date(tables_of(f.read_bytes())) for f in (first, second, third))
    assert before == between == after
    # The databases' own drivers agree, so nothing was lost on the way into the first file either.
    query = "SELECT imported, content FROM railway_timetable"
    with closing(sqlite3.connect(old / "controlroom.sqlite3")) as source:
        imported, content = source.execute(query).fetchone()
    with psycopg.connect(postgres, options="-c timezone=UTC") as target:
        moved = target.execute(query).fetchone()
    assert (f"{moved[0]:%Y-%m-%d %H:%M:%S.%f}", moved[1]) == (imported, content)


@pytest.mark.parametrize("database", ["sqlite", "postgres"])
def test_of_two_starts_at_once_one_migrates(database, tmp_path, request):
    where = {"DATABASE_URL": request.getfixturevalue(database)} if database == "postgres" else {}
    starts = [start("migrate", "--data", tmp_path, **where) for _ in range(2)]
    assert sorted("Applied" in finish(each) for each in starts) == [False, True]


def test_a_database_of_a_newer_release_is_refused_and_left_alone(tmp_path):
    file = unpack_database(EVERY[0], tmp_path) / "controlroom.sqlite3"
    with closing(sqlite3.connect(file)) as database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'crew', '9999_next', '2099-01-01')"
        )
        database.commit()
        before = list(database.iterdump())
        message = run("serve", "--port", "0", "--data", tmp_path, code=2)
        assert "comes from a newer release" in message
        assert "crew.9999_next" in message
        assert list(database.iterdump()) == before


def test_a_check_counts_a_backups_rows_and_makes_nothing(tmp_path):
    file = EVERY[0] / "controlroom.backup"
    rows = sum(map(len, tables_of(file.read_bytes()).values()))
    assert f"is whole: {rows:,} rows" in run("restore", file, "--check", "--data", tmp_path / "new")
    assert not list(tmp_path.iterdir())


def test_a_backup_of_older_tables_is_migrated_as_it_is_restored(tmp_path):
    old, new = unpack_database(EVERY[0], tmp_path / "old"), tmp_path / "new"
    django = {"DJANGO_SETTINGS_MODULE": "controlroom.settings", "CONTROLROOM_DATA": str(old)}
    run("migrate", "crew", "0002", module="django", **django)
    run("backup", file := tmp_path / "backup", "--data", old)
    members = tables_of(file.read_bytes())["crew_crewmember"]
    assert "employee" not in members[0]
    run("restore", file, "--data", new)
    with closing(sqlite3.connect(new / "controlroom.sqlite3")) as restored:
        found = restored.execute("SELECT name, employee FROM crew_crewmember ORDER BY id")
        assert found.fetchall() == [(each["name"], "") for each in members]
