"""psycopg's pool waits ever longer after each dead connection and each refusal.

Callers then wait out their whole time-out while the server is down, and go on failing for as long
again once it is back. This pool fails them at once, and serves them as soon as it can.
"""

import time
from typing import Any

import psycopg
from django.db.backends.base.base import NO_DB_ALIAS
from django.db.backends.postgresql import base
from psycopg_pool import ConnectionPool, PoolTimeout

_GLANCE = 0.5  # seconds of waiting, after which the server itself is asked


class Pool(ConnectionPool[psycopg.Connection[Any]]):
    def __init__(self, parameters: dict[str, Any], **options: Any) -> None:
        # It gives up reconnecting at once, since the next caller makes it try again.
        super().__init__(kwargs=parameters, **{"reconnect_timeout": 0, **options})
        self._parameters, self._refused = parameters, False

    def getconn(self, timeout: float | None = None) -> psycopg.Connection[Any]:
        deadline = time.monotonic() + (self.timeout if timeout is None else timeout)
        if self._refused and not self.get_stats()["pool_available"]:
            self._require_server()
        while time.monotonic() < deadline:
            try:
                connection = super().getconn(_GLANCE)
            except PoolTimeout:
                self._require_server()
                continue
            try:
                self.check_connection(connection)
            except psycopg.Error:
                connection.close()
                self.putconn(connection)  # which replaces it
            else:
                return connection
        raise PoolTimeout(f"all {self.max_size} connections of this process stayed busy")

    def _require_server(self) -> None:
        """Raises with the true reason, which the pool would keep to itself."""
        self._refused = True
        psycopg.connect(**self._parameters).close()
        self._refused = False


class DatabaseWrapper(base.DatabaseWrapper):
    @property
    def pool(self) -> Any:
        options = self.settings_dict["OPTIONS"].get("pool")
        pools = self._connection_pools  # type: ignore[attr-defined]
        if options and self.alias != NO_DB_ALIAS and self.alias not in pools:
            parameters = self.get_connection_params() | {"autocommit": True}
            configure = self._configure_connection  # type: ignore[attr-defined]
            sizes = {} if options is True else options
            pools.setdefault(self.alias, Pool(parameters, open=False, configure=configure, **sizes))
        return super().pool
