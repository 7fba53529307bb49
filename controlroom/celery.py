"""The Celery app: queues and the tick. It loads no tasks and no Django, which keeps beat small."""

from celery import Celery
from celery.signals import setup_logging
from kombu import Queue

from controlroom.installation import Installation
from controlroom.monitoring import logs

_SECONDS_BETWEEN = {
    "traffic.tick": 2,
    "notices.pulse": 3,
    "feeds.poll": 5,
    "crew.cycle": 30,
    "punctuality.keep_up": 600,
    "keeping.tidy": 600,
}
_SLOW = {"keeping.tidy"}  # so that they hold up no forecast

_installation = Installation.from_environment()

app = Celery("controlroom")
app.set_default()
app.conf.update(
    broker_url=_installation.broker_url,
    # With no retries, a sender fails at once while the broker is down.
    broker_transport_options={"global_keyprefix": f"{_installation.namespace}:", "max_retries": 0},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    task_default_queue="default",
    task_queues=[Queue(name, routing_key=name) for name in ("default", "solver")],
    task_ignore_result=True,
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    # The schedule is fixed, so beat needs no file that a crash could corrupt.
    beat_scheduler="controlroom.monitoring.beat:Scheduler",
    # A tick that waited is dropped, since the next one does the same work.
    beat_schedule={
        task: {
            "task": task,
            "schedule": seconds,
            "options": {"expires": seconds, "queue": "solver" if task in _SLOW else "default"},
        }
        for task, seconds in _SECONDS_BETWEEN.items()
    },
)
setup_logging.connect(logs.configure)
