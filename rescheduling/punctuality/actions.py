"""Keeping records, learning from them, and giving a day what was learned."""

import datetime
import hashlib
import logging
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress

import msgspec
import redis
from celery import current_app
from django.db import transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from rescheduling.passengers.store import demand_of
from rescheduling.punctuality import own_days, store, wire
from rescheduling.punctuality.backtest import Accuracy, backtest
from rescheduling.punctuality.learning import MOST_ROWS, learn
from rescheduling.punctuality.live import Learned
from rescheduling.punctuality.models import Lesson
from rescheduling.punctuality.records import Recorded
from rescheduling.punctuality.tides import read_records
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway
from rescheduling.traffic import actions as traffic
from rescheduling.traffic import leases
from rescheduling.traffic import store as days
from rescheduling.traffic.forecast import Forecast
from rescheduling.traffic.log import Entry
from rescheduling.traffic.models import Day

_DAYS_LEARNED = 90
_TESTED = 5  # the newest day in so many measures the accuracy
_SIMULATED_ROWS = 40_000  # the simulator has few habits, and a demo should not wait for them
_FOREIGN = "the records are not of this railway: most of their stops are not its stations"

logger = logging.getLogger(__name__)


@transaction.atomic
def keep(
    railway: Railway, source: wire.Source, recorded: Iterable[Recorded], **fields: object
) -> None:
    """Each takes the place of its source's record of the same date."""
    for day in recorded:
        content = day.pack() if day.known.any() else b""
        railway.recorded_days.update_or_create(
            source=source, date=day.date, defaults={"content": content, **fields}
        )


def import_records(railway: Railway, file: str, data: bytes) -> None:
    read = read_records(file, data, railway.timezone)
    foreign = own_days.in_own_names(read.days[-1], store.plan_of(railway)) is None
    notes = [*read.notes, *[f"Nothing is learned from it, as {_FOREIGN}"] * foreign]
    keep(railway, "imported", read.days, file=file, notes=notes)
    learn_soon(railway)


@transaction.atomic
def forget(railway: Railway, source: wire.Source, before: datetime.datetime | None = None) -> None:
    """A source's records, or those stored before some time, and whatever they have taught."""
    if railway.recorded_days.filter(source=source, stored__lt=before or timezone.now()).delete()[0]:
        railway.lessons.all().delete()


def learn_soon(railway: Railway) -> None:
    def queue() -> None:
        try:
            current_app.send_task("punctuality.learn", (railway.pk,), queue="solver", retry=False)
        except (redis.RedisError, OperationalError) as error:
            logger.warning("Learning waits for its next round: %s", error)

    transaction.on_commit(queue)


def record_finished_days(railway: Railway) -> None:
    source: wire.Source = "simulated" if railway.simulated else "own"
    kept = railway.recorded_days.filter(source=source).values("date")
    for day in days.days_of(railway).filter(finished=True).exclude(date__in=kept):
        forecast = days.look_back(day, day.now())
        people = own_days.alighting(forecast, *demand_of(day)[:2])
        keep(railway, source, [own_days.record(forecast, people)])


def learn_anew(railway: Railway) -> None:
    """Unless the records are those of an earlier attempt."""
    rows = list(store.recorded(railway).order_by("date", "stored"))
    if not rows:
        return
    basis = hashlib.sha256(msgspec.json.encode([(row.pk, row.stored) for row in rows])).hexdigest()
    running = railway.lessons.filter(state="running")
    running.filter(pk__in=[each.pk for each in running if store.is_given_up(each)]).delete()
    with ExitStack() as stack:
        # No one sees the lesson before it has its lease.
        with transaction.atomic():
            lesson, mine = railway.lessons.get_or_create(basis=basis)
            if not mine:
                return
            stack.enter_context(leases.held(store.lease_of(lesson)))
        _learn(railway, lesson)


def _learn(railway: Railway, lesson: Lesson) -> None:
    own = Lesson.objects.filter(pk=lesson.pk)
    try:
        recorded, simulated = _material(railway)
        most = _SIMULATED_ROWS if simulated else MOST_ROWS
        own.update(days=len(recorded), simulated=simulated)
        content, accuracy = learn(recorded, most).pack(), _accuracy(recorded, most)
    except BadInput as error:
        own.update(state="failed", reason=str(error))
    except Exception:
        logger.exception("%s could not learn", railway)
        own.update(state="failed", reason="the solver failed, and its log says why")
    else:
        if own.update(state="done", content=content, accuracy=msgspec.to_builtins(accuracy)):
            railway.lessons.filter(pk__lt=lesson.pk).delete()


def _material(railway: Railway) -> tuple[list[Recorded], bool]:
    """The newest days of this railway, and whether they are simulated. Real ones come first."""
    plan = store.plan_of(railway)
    for sources in (("own", "imported"), ("simulated",)):
        rows = store.recorded(railway).filter(source__in=sources).order_by("-date", "-stored")
        found: dict[object, Recorded] = {}
        for row in rows:
            if row.date in found or len(found) == _DAYS_LEARNED:
                continue
            if day := own_days.in_own_names(Recorded.unpack(bytes(row.content)), plan):
                found[row.date] = day
        if found:
            return [*reversed(found.values())], "simulated" in sources
    raise BadInput(_FOREIGN)


def _accuracy(recorded: Sequence[Recorded], most_rows: int) -> Accuracy | None:
    tested = -(-len(recorded) // _TESTED)
    with suppress(BadInput):
        return backtest(learn(recorded[:-tested], most_rows), recorded[-tested:])
    return None


def adopt(day: Day, forecast: Forecast) -> None:
    """A day takes the newest model once. If a dispatcher withdraws it, it stays withdrawn."""

    def has_one(forecast: Forecast) -> bool:
        return any(isinstance(each.content, Learned) for each in forecast.log.decisions.values())

    if has_one(forecast) or not (lesson := store.lessons(day.railway).filter(state="done").last()):
        return
    learned = Learned(lesson.pk, lesson.days, bytes(lesson.content))
    with traffic.locked(day) as day:
        if not (day.finished or has_one(forecast := days.forecast_of(day))):
            entry = Entry(day.revision + 1, forecast.now, learned, learned.describe(forecast))
            traffic.append(day, [entry], None)
            traffic.refresh_soon(day)
