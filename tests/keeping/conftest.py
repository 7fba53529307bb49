import os

import pytest

from controlroom.running.scratch_servers import postgres_programs, scratch_postgres


@pytest.fixture(scope="session")
def postgres_server():
    if postgres_programs() is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("PostgreSQL's server is not installed")
    with scratch_postgres() as server:
        yield server


@pytest.fixture
def postgres(postgres_server, tmp_path):
    """The address of a new, empty database."""
    import psycopg

    with psycopg.connect(postgres_server.url, autocommit=True) as connection:
        connection.execute(f'CREATE DATABASE "{tmp_path.name}"')
    return postgres_server.url.replace("/postgres?", f"/{tmp_path.name}?")
