"""The figures for Prometheus. They are the whole installation's, whichever web server is asked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import get_args

import redis
from django.db import Error as DatabaseError
from django.db.models import Count
from django.utils import timezone
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from controlroom.celery import app
from controlroom.feeds import store as feeds
from controlroom.feeds.health import State as FeedState
from controlroom.monitoring import health, railways, tally
from controlroom.monitoring.board import Key
from notices.models import SILENCE, Notice, Terminal
from rescheduling.traffic import jobs
from rescheduling.traffic.models import Job

_PREFIX = "controlroom_"
_UNANSWERED = ("stored", "sent", "delivered")

_Samples = Mapping[Key, float]


class Figures(Collector):
    """While a server is down, its figures are left out and the others are still given."""

    def collect(self) -> Iterator[Metric]:
        parts = health.parts()
        found: _Samples = {(part,): count for part, count in parts.items()}
        yield _gauge("part_up", "How many of each part answer.", ["part"], found)
        for server, read in (("broker", _from_broker), ("database", _from_database)):
            try:
                yield from read() if parts[server] else ()
            except (redis.RedisError, DatabaseError):
                if health.parts()[server]:
                    raise


def _from_broker() -> Iterator[Metric]:
    board = tally.board()
    lengths = board.queue_lengths(queue.name for queue in app.conf.task_queues)
    waiting: _Samples = {(queue,): length for queue, length in lengths.items()}
    yield _gauge("queue_length", "Tasks that no worker has taken yet.", ["queue"], waiting)
    counts: defaultdict[str, dict[Key, float]] = defaultdict(dict)
    for key, amount in board.counts().items():
        counts[key[0]][key[1:]] = amount
    yield _counter("tasks", "Tasks, by how they ended.", ["task", "outcome"], counts["tasks"])
    yield _histogram("task_seconds", "How long tasks ran.", ["task"], counts["task_seconds"])
    yield _counter("requests", "HTTP requests, by status.", ["status"], counts["requests"])
    yield _histogram("request_seconds", "Time until an answer.", [], counts["request_seconds"])


def _from_database() -> Iterator[Metric]:
    running = railways.running()
    days = [day for own in running.values() for day in own]
    lags = {(each.slug,): railways.forecast_lag(own) for each, own in running.items()}
    yield _gauge(
        "forecast_age_seconds",
        "How far the newest forecast is behind the railway's clock, in real seconds.",
        ["railway"],
        {key: lag.seconds for key, lag in lags.items()},
    )
    yield _gauge(
        "forecast_lag_revisions",
        "Entries in the log that the newest forecast has not seen.",
        ["railway"],
        {key: lag.revisions for key, lag in lags.items()},
    )
    yield _gauge(
        "crew_cycle_age_seconds",
        "Time since crews' duties were last checked.",
        ["railway"],
        {(each.slug,): railways.crew_cycle_age(own) for each, own in running.items()},
    )

    nothing: dict[Key, float] = dict.fromkeys(lags, 0)
    enrolled = Terminal.objects.filter(revoked=None).exclude(digest="")
    linked = enrolled.exclude(connection="").filter(heard__gt=timezone.now() - SILENCE)
    unanswered = Notice.objects.filter(
        day__in=days, kind="instruction", ended="", step__in=_UNANSWERED
    )
    for name, words, slugs in (
        ("terminals_enrolled", "Terminals with a token.", enrolled.values_list("railway__slug")),
        ("terminals_linked", "Those that are in contact.", linked.values_list("railway__slug")),
        (
            "notices_unacknowledged",
            "Instructions that apply, and that no one has answered or relayed.",
            unanswered.values_list("day__railway__slug"),
        ),
    ):
        yield _gauge(name, words, ["railway"], nothing | _by_labels(slugs.annotate(Count("pk"))))

    own_jobs = Job.objects.filter(day__in=days)
    states = Counter(
        (job.kind, jobs.settled(job).state)
        for job in own_jobs.only("kind", "state", "deadline", "day")
    )
    yield _gauge("jobs", "The open days' jobs.", ["kind", "state"], dict(states.items()))

    found = [
        (each.slug, feeds.health_of(feed, each.now()))
        for each in running
        for feed in feeds.feeds_of(each)
    ]
    yield _gauge(
        "feed_state",
        "1 for the state that a live feed is in.",
        ["railway", "feed", "state"],
        {
            (slug, feed.kind, state): feed.state == state
            for slug, feed in found
            for state in get_args(FeedState)
        },
    )
    yield _gauge(
        "feed_age_seconds",
        "Time since a feed's newest message was made.",
        ["railway", "feed"],
        {(slug, feed.kind): feed.age for slug, feed in found if feed.age is not None},
    )


def _by_labels(rows: Iterable[tuple[str, int]]) -> dict[Key, float]:
    return {(label,): count for label, count in rows}


def _gauge(name: str, words: str, labels: list[str], samples: _Samples) -> Metric:
    family = GaugeMetricFamily(_PREFIX + name, words, labels=labels)
    for key, value in sorted(samples.items()):
        family.add_metric(key, value)
    return family


def _counter(name: str, words: str, labels: list[str], samples: _Samples) -> Metric:
    family = CounterMetricFamily(_PREFIX + name, words, labels=labels)
    for key, value in sorted(samples.items()):
        family.add_metric(key, value)
    return family


def _histogram(name: str, words: str, labels: list[str], samples: _Samples) -> Metric:
    """The last part of each key is a bucket's index, or `tally.SUM`."""
    family = HistogramMetricFamily(_PREFIX + name, words, labels=labels)
    bounds = [*(str(float(bound)) for bound in tally.BUCKETS), "+Inf"]
    for key in sorted({key[:-1] for key in samples}):
        within = accumulate(samples.get((*key, str(n)), 0) for n in range(len(bounds)))
        buckets = list(zip(bounds, within, strict=True))
        family.add_metric(key, buckets, samples.get((*key, tally.SUM), 0))
    return family
