"""Which parts answer. Asking takes no worker's time, and never more than a few seconds."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from threading import Lock, Thread

import redis
from django.db import Error as DatabaseError
from django.db import connection

from controlroom.monitoring import railways, tally
from rescheduling.railway.models import Railway

ESSENTIAL = ("database", "broker", "worker")
OLD_FORECAST = 30  # seconds

_PATIENCE = 2.0


class _Probe:
    """A question for the database, asked in a thread since one that hangs would never answer.

    Callers share the question that is under way, so a hang holds one thread at most.
    """

    def __init__(self, question: Callable[[], bool]) -> None:
        self._question, self._lock = question, Lock()
        self._answer: Future[bool] | None = None

    def __call__(self) -> bool:
        with self._lock:
            if self._answer is None or self._answer.done():
                self._answer = Future()
                Thread(target=self._ask, args=(self._answer,), name="probe", daemon=True).start()
            answer = self._answer
        try:
            return answer.result(_PATIENCE)
        except (TimeoutError, DatabaseError):
            return False

    def _ask(self, answer: Future[bool]) -> None:
        try:
            try:
                found = self._question()
            finally:
                connection.close()
        except Exception as error:
            answer.set_exception(error)
        else:
            answer.set_result(found)


@_Probe
def _database_answers() -> bool:
    Railway.objects.exists()
    return True


@_Probe
def forecasts_are_current() -> bool:
    lags = map(railways.forecast_lag, railways.running().values())
    return all(lag.seconds <= OLD_FORECAST for lag in lags)


def parts() -> dict[str, int]:
    """How many of each part answer. The processes are heard through the broker."""
    try:
        present, broker = tally.board().present(), True
    except redis.RedisError:
        present, broker = Counter(), False
    processes = {part: present[part] for part in ("worker", "beat", "solver", "web")}
    return {"database": int(_database_answers()), "broker": int(broker), **processes}
