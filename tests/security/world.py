"""Railways with one of everything that an address can name, and the routes that the product has."""

import datetime
from contextlib import contextmanager
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from controlroom.setup.actions import uploads
from notices.actions import terminals
from rescheduling.railway import actions
from rescheduling.railway.models import Railway
from rescheduling.traffic import jobs
from tests.feeds.live import Live


class Route(NamedTuple):
    name: str
    arguments: tuple[str, ...]

    def address(self, ids):
        # An upload and a notice are both called by `number`.
        ids = ids | {"number": ids["upload"]} if self.name.startswith("setup:") else ids
        return reverse(self.name, kwargs={name: ids[name] for name in self.arguments})


def routes(resolver=None, prefix="", arguments=()):
    for each in (resolver or get_resolver()).url_patterns:
        taken = (*arguments, *each.pattern.regex.groupindex)
        if isinstance(each, URLResolver):
            yield from routes(
                each, f"{prefix}{each.namespace}:" if each.namespace else prefix, taken
            )
        else:
            yield Route(f"{prefix}{each.name or each.pattern}", taken)


class Furnished(Live):
    def __init__(self, railway, make_user):
        super().__init__(railway, make_user, "08:31")
        chief, self.date = self.user("administrator"), self.day.date
        self.terminal, self.terminal_token = terminals.enrol(railway, "F5", name=f"{railway} cab")
        self.decide({"kind": "hold", "call": {"train": "9"}})
        self.tick()
        actions.make_token(chief, f"{railway} token")
        person = {"name": f"{railway} driver", "account": self.user("crew").username}
        member = self.post("crew-members/", person).json()["id"]
        self.post("days/today/assignments/", {"duty": "D1", "person": member})
        self.ids = {
            "railway": railway.slug,
            "date": self.date.isoformat(),
            "call": 41,
            "source": "crew",
            "kind": "alerts",
            "number": self.day.notices.earliest("number").number,
            "job": jobs.start(self.day, self.user("depot"), "recovery", {}, 1).id,
            "terminal": self.terminal.pk,
            "member": member,
            "person": self.user("viewer").pk,
            "token": chief.tokens.get().pk,
            "upload": uploads.receive(chief, railway, f"{railway}.zip", b"unread").pk,
        }

    def add_past_day(self):
        date = self.date - datetime.timedelta(days=7)
        same = {"plan": self.day.plan, "timezone": self.day.timezone}
        return self.railway.days.create(date=date, finished=True, **same)

    def start_simulation(self):
        actions.simulate(self.railway, self.railway.now())
        Railway.objects.filter(pk=self.railway.pk).update(speed=0)
        self.tick()


def cookie(user):
    client = Client()
    client.force_login(user)
    name = settings.SESSION_COOKIE_NAME
    return {"cookie": f"{name}={client.cookies[name].value}"}


def bearer(user):
    return {"authorization": f"Bearer {actions.make_token(user, 'test')}"}


@contextmanager
def savepoint():
    """Like the test's own transaction, it lets the product begin a durable one inside."""
    block = transaction.atomic()
    block._from_testcase = True
    with block:
        yield
