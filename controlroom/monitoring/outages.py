"""Telling a server that does not answer from a fault in our own code."""

import sqlite3
from typing import Literal

Server = Literal["database", "broker"]

# By name, so that beat need not load the database's driver.
_FROM_BROKER = {
    "redis.exceptions.ConnectionError",
    "redis.exceptions.TimeoutError",
    "kombu.exceptions.OperationalError",
}
_FROM_POSTGRES = "psycopg.OperationalError"
_LOST_POSTGRES = ("08", "57P", "53300")  # a broken link, a shutdown, no connection to spare
_LOST_SQLITE = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN)


def server_behind(error: BaseException | None) -> Server | None:
    """The server whose silence caused the error, if that is what happened."""
    while error:
        kinds = {f"{kind.__module__}.{kind.__name__}" for kind in type(error).__mro__}
        if kinds & _FROM_BROKER:
            return "broker"
        if _FROM_POSTGRES in kinds:
            # An error with no state never reached the server.
            state = getattr(error, "sqlstate", None)
            return "database" if state is None or state.startswith(_LOST_POSTGRES) else None
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _LOST_SQLITE:
            return "database"
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return None
