"""A stored railway with a clock that tests move by hand, and the API as each role sees it."""

from functools import cache

from rest_framework.test import APIClient

from rescheduling.railway.models import Railway
from rescheduling.railway.service_time import parse_clock, to_instant
from rescheduling.traffic import store, tasks
from tests.drawn import DATE


class Control:
    def __init__(self, railway, make_user, now):
        self.railway, self.api = railway, f"/api/v1/railways/{railway.slug}/"
        self.user = cache(lambda role: make_user(railway, role, f"{role}-{railway.slug}"))
        self.set_clock(now)

    def set_clock(self, now):
        """Also does what the next tick would."""
        instant = to_instant(parse_clock(now), DATE, self.railway.timezone)
        Railway.objects.filter(pk=self.railway.pk).update(anchor_railway=instant, speed=0)
        self.tick()

    def tick(self):
        self.railway.refresh_from_db()
        tasks.keep_up(self.railway)

    @property
    def day(self):
        return store.open_days(self.railway)[0]

    def client(self, role="dispatcher"):
        client = APIClient()
        client.force_login(self.user(role))
        return client

    def get(self, path, role="dispatcher", **query):
        return self.client(role).get(f"{self.api}{path}", query)

    def post(self, path, body, role="dispatcher", **headers):
        return self.client(role).post(f"{self.api}{path}", body, headers=headers)

    def send(self, *decisions, revision=None, role="dispatcher", **headers):
        revision = self.day.revision if revision is None else revision
        body = {"revision": revision, "decisions": decisions}
        return self.post("days/today/decisions/", body, role, **headers)

    def decide(self, *decisions):
        """Returns the revision of the last."""
        answer = self.send(*decisions)
        assert answer.status_code == 201, answer.json()
        return answer.json()["revision"]
