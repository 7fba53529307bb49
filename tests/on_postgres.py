"""`python -m tests.on_postgres OPTIONS` runs pytest on a PostgreSQL of its own."""

import os
import subprocess
import sys

import psycopg

from controlroom.running.scratch_servers import scratch_postgres

if __name__ == "__main__":
    with scratch_postgres() as server:
        with psycopg.connect(server.url, autocommit=True) as connection:
            connection.execute("ALTER SYSTEM SET fsync = off")  # nothing here needs to last
            connection.execute("SELECT pg_reload_conf()")
        command = (sys.executable, "-m", "pytest", *sys.argv[1:])
        sys.exit(subprocess.call(command, env=os.environ | {"DATABASE_URL": server.url}))
