"""Whole systems for tests, on the kind of database that the test run uses."""

import os
import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg

from controlroom.running.system import started


@contextmanager
def running(*command, environment=None, **options):
    """As `started`. If the tests are on PostgreSQL, it gets a new database on their server."""
    environment, server = environment or {}, os.environ.get("DATABASE_URL", "")
    if not server.startswith("postgres"):
        with started(*command, environment=environment, **options) as system:
            yield system
        return
    name = f"test_controlroom_{secrets.token_hex(6)}"
    url = urlsplit(server)._replace(path=f"/{name}").geturl()
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            environment = {"DATABASE_URL": url, **environment}
            with started(*command, environment=environment, **options) as system:
                yield system
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
