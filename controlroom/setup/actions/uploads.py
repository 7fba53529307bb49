"""Taking a file in, and the two jobs that read it: a look at what it offers, and the import."""

import datetime
import logging
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from typing import Any

import msgspec
import redis
from celery import current_app
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.signals import post_save
from django.utils import timezone
from kombu.exceptions import OperationalError

from controlroom.setup import store
from controlroom.setup.actions import starting
from controlroom.setup.extras import require_sound_extras
from controlroom.setup.models import PATIENCE, UNFINISHED, Upload
from rescheduling.railway import actions
from rescheduling.railway.contents import Choice
from rescheduling.railway.errors import BadInput
from rescheduling.railway.japanese import in_both
from rescheduling.railway.models import Railway, Timetable
from rescheduling.railway.roles import Role
from rescheduling.railway.text import Text
from rescheduling.traffic import leases

TAKEN = Text(
    "That address is taken. Choose another.", "このアドレスは使えません。別のものにしてください。"
)
_NOT_YOURS = Text("You are no longer an administrator.", "管理者の権限がなくなりました。")
_STOPPED = Text("You stopped it.", "中止しました。")
_NO_QUEUE = Text(
    "The job could not be queued, because Redis does not answer. Try again.",
    "Redis が応答しないため、処理を開始できませんでした。やり直してください。",
)
_CRASHED = Text(
    "The reader failed. The server's log says why.",
    "読み込み中に異常が起きました。サーバーのログを確認してください。",
)
_CUT_OFF = Text(
    "It was cut off, because the solver or its queue stopped. Try again.",
    "計算プロセスまたは待ち行列が停止したため、中断されました。やり直してください。",
)
_KEPT = datetime.timedelta(days=1)

logger = logging.getLogger(__name__)


class _GivenUp(Exception):
    """The job was stopped, or has overrun."""


def receive(author: User, railway: Railway | None, name: str, content: bytes) -> Upload:
    Upload.objects.filter(sent__lt=timezone.now() - _KEPT).only("pk").delete()
    given = PurePath(name)
    short = given.stem[:60] + given.suffix[:8]  # a file system counts bytes, not letters
    upload = author.uploads.create(railway=railway, file_name=short, content=content)
    look(upload)
    return upload


def look(upload: Upload) -> None:
    _queue(upload, step=Upload.Step.LOOK)


def choose(upload: Upload, slug: str, choice: Choice) -> None:
    routes, step = list(choice.routes), Upload.Step.IMPORT
    _queue(upload, step=step, slug=slug, routes=routes, diagram=choice.diagram, date=choice.date)


def stop(upload: Upload) -> None:
    _fail(Upload.objects.filter(pk=upload.pk, state__in=UNFINISHED), _STOPPED)


def settle(upload: Upload) -> None:
    """One that no solver has in hand any more fails here."""
    if upload.working and leases.is_lost(_lease(upload)):
        same = Upload.objects.filter(pk=upload.pk, attempt=upload.attempt, state__in=UNFINISHED)
        _fail(same, _CUT_OFF)
        upload.refresh_from_db()


def run(pk: int) -> None:
    """The worker's part."""
    now = timezone.now()
    with transaction.atomic():
        queued = Upload.objects.filter(pk=pk, state=Upload.State.QUEUED, deadline__gt=now)
        if not queued.update(state=Upload.State.RUNNING, deadline=now + PATIENCE):
            return
        upload = Upload.objects.get(pk=pk)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / upload.file_name
        try:
            path.write_bytes(upload.content)
            (_look if upload.step == Upload.Step.LOOK else _import)(upload, path)
        except _GivenUp:
            pass
        except actions.Refused as refusal:
            _fail(_running(upload), refusal.reason)
        except BadInput as error:
            _fail(_running(upload), in_both(str(error).replace(f"{folder}/", "")))
        except Exception:
            logger.exception("%s failed", upload)
            _fail(_running(upload), _CRASHED)


def _queue(upload: Upload, **fields: object) -> None:
    now, row = timezone.now(), Upload.objects.filter(pk=upload.pk)
    idle = row.exclude(state=Upload.State.DONE).exclude(state__in=UNFINISHED, deadline__gt=now)
    queued = {"state": Upload.State.QUEUED, "attempt": F("attempt") + 1, "deadline": now + PATIENCE}
    seconds = int(PATIENCE.total_seconds())
    # No one sees it queued before it has its lease.
    with transaction.atomic():
        if not idle.update(**queued, **fields):
            return
        upload.refresh_from_db(fields=["attempt"])
        with suppress(redis.RedisError):
            leases.reserve(_lease(upload), seconds)
    try:
        current_app.send_task(
            "setup.read",
            (upload.pk,),
            task_id=_lease(upload),
            time_limit=seconds,
            queue="solver",
            retry=False,
        )
    except (redis.RedisError, OperationalError):
        _fail(row, _NO_QUEUE)


def _lease(upload: Upload) -> str:
    return f"upload-{upload.pk}-{upload.attempt}"


def _running(upload: Upload) -> QuerySet[Upload]:
    same = Upload.objects.filter(pk=upload.pk, attempt=upload.attempt)
    return same.filter(state=Upload.State.RUNNING, deadline__gt=timezone.now())


def _fail(rows: QuerySet[Upload], reason: Text) -> None:
    rows.update(state=Upload.State.FAILED, error_en=reason.en, error_ja=reason.ja)


def _look(upload: Upload, path: Path) -> None:
    # The readers bring NumPy with them, and the web server never needs it for an upload.
    from rescheduling.railway.timetable import read_contents

    offered = msgspec.json.encode(read_contents(path)).decode()
    _running(upload).update(state=Upload.State.WAITING, offered=offered)


def _import(upload: Upload, path: Path) -> None:
    date = upload.date
    assert date  # it was chosen before this step was queued

    def admit(timetable: Timetable, *, made: bool) -> None:
        railway = timetable.railway
        _require_right(upload, None if made else railway)
        if not _running(upload).update(state=Upload.State.DONE, railway=railway, content=b""):
            raise _GivenUp
        if made:
            actions.give_role(railway, upload.author, Role.ADMINISTRATOR)
            starting.hold_back(railway, date)
        else:
            starting.renew_preview(railway, date)

    _require_right(upload, Railway.objects.filter(slug=upload.slug).first())
    require_sound_extras(path, Choice(date, upload.routes, upload.diagram))
    with _as_it_is_stored(path, lambda timetable: admit(timetable, made=timetable.version == 1)):
        newest = actions.import_timetable(
            upload.slug, path, date=date, routes=upload.routes, diagram=upload.diagram
        )
    if _running(upload).exists():  # the railway has this very version already
        admit(newest, made=False)


def _require_right(upload: Upload, holder: Railway | None) -> None:
    """`holder` is the railway that had the upload's address before it."""
    if (holder.pk if holder else None) != upload.railway_id:
        raise actions.Refused(TAKEN)
    author = User.objects.get(pk=upload.author_id)
    if not (store.administers(author, holder) if holder else store.may_add_railway(author)):
        raise actions.Refused(_NOT_YOURS)


@contextmanager
def _as_it_is_stored(path: Path, admit: Callable[[Timetable], None]) -> Iterator[None]:
    """Call `admit` inside the transaction in which this thread stores the file as a timetable.

    Reading takes too long to hold a transaction, and meanwhile the address may be taken or the job
    stopped. If `admit` raises, nothing is stored.
    """
    thread = threading.get_ident()

    def receiver(instance: Timetable, created: bool, **signal: Any) -> None:
        if created and threading.get_ident() == thread and instance.file_name == path.name:
            admit(instance)

    post_save.connect(receiver, sender=Timetable)
    try:
        yield
    finally:
        post_save.disconnect(receiver, sender=Timetable)
