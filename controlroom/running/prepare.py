"""The step before the services start: tables, railways, clocks and the first account.

What it prints is shown under the address once the system is up.
"""

import sys

import msgspec
import redis

from controlroom.cli import reporting_bad_input
from controlroom.installation import Installation
from controlroom.running.database import open_database
from controlroom.running.start import Start
from rescheduling.railway.errors import BadInput


def prepare(installation: Installation, start: Start) -> list[str]:
    if not installation.embeds_valkey:
        _check_redis(installation.redis_url)
    open_database(installation)
    if start.join:
        return ["It serves the railways of the installation that it has joined."]

    # These need Django set up.
    from controlroom.keeping import rules
    from controlroom.running import opening

    rules.days_kept()  # a faulty setting is refused now, rather than in a worker's log
    rules.drop_expired()
    return opening.open_demo(start) if start.demo else opening.open_railways(start)


def _check_redis(url: str) -> None:
    try:
        with redis.Redis.from_url(url, socket_timeout=5, socket_connect_timeout=5) as client:
            client.ping()
    except (redis.RedisError, ValueError) as error:
        raise BadInput(
            f"The server in REDIS_URL does not answer: {str(error).rstrip('.')}. "
            "Start it, or unset REDIS_URL to use the built-in one"
        ) from None


if __name__ == "__main__":
    with reporting_bad_input():
        asked = msgspec.json.decode(sys.argv[1], type=Start)
        print(*prepare(Installation.from_environment(), asked), sep="\n")
