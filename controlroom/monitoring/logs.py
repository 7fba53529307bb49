"""The log of every process: on standard error, with no secret, and brief about an outage."""

import logging
import os
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from types import TracebackType
from urllib.parse import unquote

from controlroom.installation import Installation
from controlroom.monitoring.outages import Server, server_behind
from rescheduling.railway.errors import BadInput

HIDDEN = "[hidden]"

_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")
_LEAST_LEVELS = {
    "django.request": logging.ERROR,  # a refusal is an answer, not a fault
    # Below these levels they write whole queries, template contexts, addresses and headers.
    "django.db.backends": logging.INFO,
    "django.template": logging.INFO,
    "httpcore": logging.WARNING,
    "httpx": logging.WARNING,
    # And these write many lines for each compiled function, query or lost connection.
    "numba": logging.WARNING,
    "psycopg": logging.ERROR,
}
_BETWEEN_REMINDERS = 60  # seconds

_SECRET_NAME = r"[\w-]*(?:password|passwd|secret|token|key|session|sessionid|cookie|authorization)"
_SECRET_SHAPES = [
    re.compile(shape, re.IGNORECASE)
    for shape in (
        r"()\bcrt?_[\w-]{20,}",  # API and terminal tokens
        r"(\b(?:Bearer|Basic) )[\w.~+/=-]{8,}",
        r"(://[^\s:/@]*:)[^\s/]+(?=@)",  # user:password@host
        r"(\b(?:https?|wss?)://[^\s?'\"]+\?)[^\s'\"]+",  # some feeds take their key in the query
        rf"(\b{_SECRET_NAME}['\"]?(?:=|: |:)b?(['\"])).*?(?=(?<!\\)\2)",  # name="value"
        rf"(\b{_SECRET_NAME}=)(?!b?['\"])[^\s&;,)'\"]+",  # name=value
        r"(Failing row contains |Key \([^)]*\)=).*",  # PostgreSQL quotes what it refuses
    )
]


class Discreet(logging.Formatter):
    """Hides known secrets, and whatever is shaped like one, in messages and tracebacks alike."""

    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        # Hiding a letter or two wherever they occur would only spell them out.
        self._secrets = sorted({each for each in secrets if len(each) > 3}, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in self._secrets:
            text = text.replace(secret, HIDDEN)
        for shape in _SECRET_SHAPES:
            text = shape.sub(rf"\1{HIDDEN}", text)
        return text


class BriefOnOutages(logging.Filter):
    """Of all that fails for want of one server, a line a minute is logged, with no traceback."""

    def __init__(self) -> None:
        super().__init__()
        self._told: dict[Server, float] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        for error in _errors_in(record):
            if server := server_behind(error):
                now = time.monotonic()
                if now < self._told.get(server, -_BETWEEN_REMINDERS) + _BETWEEN_REMINDERS:
                    return False
                self._told[server] = now
                reason = str(error).strip().partition("\n")[0]
                record.msg, record.args = "The %s does not answer: %s", (server, reason)
                record.levelno, record.levelname = logging.ERROR, "ERROR"
                record.exc_info = record.exc_text = None
                break
        return True


class _Handler(logging.StreamHandler):  # type: ignore[type-arg]
    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """The standard one prints the record's arguments as they are."""
        if isinstance(sys.exception(), (TypeError, ValueError, KeyError)):
            self.stream.write(f"A message from {record.pathname}:{record.lineno} is malformed\n")


def configure(settings: object = None, **signal: object) -> None:
    """Django calls this as its LOGGING_CONFIG, and Celery from its `setup_logging` signal."""
    level = (os.environ.get("CONTROLROOM_LOG") or "WARNING").upper()
    if level not in _LEVELS:
        raise BadInput(f"CONTROLROOM_LOG must be one of {', '.join(_LEVELS)}")
    handler, root = _Handler(), logging.getLogger()
    handler.setFormatter(Discreet(_known_secrets()))
    handler.addFilter(BriefOnOutages())
    logging.basicConfig(handlers=[handler], level=level, force=True)
    # Django's own handlers would write some records a second time, with nothing hidden.
    for name in ("django", "django.server"):
        own = logging.getLogger(name)
        own.handlers, own.propagate = [], True
        own.setLevel(logging.NOTSET)
    for name, least in _LEAST_LEVELS.items():
        logging.getLogger(name).setLevel(max(least, root.level))
    logging.captureWarnings(True)
    sys.excepthook = _log_uncaught
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = lambda it: _log_uncaught(it.exc_type, it.exc_value, it.exc_traceback)


def _log_uncaught(
    kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
) -> None:
    if error and kind is not SystemExit:
        logging.getLogger("controlroom").critical("Uncaught", exc_info=(kind, error, trace))


def _known_secrets() -> Iterator[str]:
    yield Installation.from_environment().secret_key
    for name, value in os.environ.items():
        if name in ("DATABASE_URL", "REDIS_URL"):
            passwords = re.findall(r"://[^:/@]*:(.*)@", value)
            passwords += re.findall(r"[?&]password=([^&]*)", value)
            yield from (*passwords, *map(unquote, passwords))
        elif re.fullmatch(r"CONTROLROOM_\w*(KEY|PASSWORD|TOKEN)|PGPASSWORD", name):
            yield value


def _errors_in(record: logging.LogRecord) -> Iterator[BaseException]:
    given = record.args if isinstance(record.args, tuple) else ()
    for each in (record.exc_info[1] if record.exc_info else None, *given):
        # Celery wraps a task's exception, so that it could be pickled.
        if isinstance(error := getattr(each, "exc", each), BaseException):
            yield error
