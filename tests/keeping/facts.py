"""What a sample's users would see of it. Every later release must give the same answers."""

import datetime

from django.apps import apps
from django.contrib.auth.models import User
from django.test import Client

from controlroom.feeds.models import Feed
from controlroom.keeping.tables import models_by_table
from notices.actions import terminals
from rescheduling.railway import actions
from rescheduling.railway.models import Railway
from rescheduling.railway.service_time import parse_clock, to_instant
from rescheduling.traffic.models import LogEntry

API = "/api/v1/railways/coast/"
FIRST, SECOND = datetime.date(2026, 6, 1), datetime.date(2026, 6, 2)
END = "08:50"  # of the second day's story


def set_clock(date, time):
    railway = Railway.objects.get(slug="coast")
    actions.go_live(railway, to_instant(parse_clock(time), date, railway.timezone))
    return railway


def client(token):
    return Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {token}"})


def row_counts():
    return {name: model._base_manager.count() for name, model in models_by_table(apps).items()}


def kinds():
    return set(LogEntry.objects.values_list("kind", flat=True))


def answers(secrets):
    set_clock(SECOND, END)
    admin = client(secrets["token"])

    def get(path, **query):
        answer = admin.get(API + path, query)
        assert answer.status_code == 200, (path, answer.content)
        return answer.json()

    def day(date, at):
        path = f"days/{date}/"
        notices = get(f"{path}notices/", limit=1000)["notices"]
        return {
            "log": _only(get(f"{path}log/", limit=1000), "revision kind author words withdrawn"),
            "runs": [_run(run, parse_clock(at)) for run in get(path, at=at)["runs"]],
            "notices": _only(
                sorted(notices, key=lambda each: each["number"]),
                "number train formations wording step receipts",
            ),
            "duties": _only(get(f"{path}duties/")["duties"], "id person"),
        }

    today = f"days/{SECOND}/"
    return {
        "archived day": day(FIRST, "23:00"),
        "open day": day(SECOND, END),
        "password": User.objects.get(username="admin").check_password(secrets["password"]),
        "revoked token": client(secrets["revoked"]).get(f"{API}days/").status_code,
        "cab": terminals.link("coast", secrets["cab"], "").formation,
        "feed's key": Feed.objects.get(kind="alerts").key,
        "crew": _only(get("crew-members/"), "name telephone account"),
        "recovery patterns": get(f"{today}recovery-patterns/")["text"],
        "station patterns": get(f"{today}shunting/patterns/", station="A")["patterns"],
        "records": get("records/")["sets"],
    }


def _only(rows, names):
    return [{name: row[name] for name in names.split()} for row in rows]


def _run(run, now):
    """Times still to come are left out, since a later release may forecast them better."""
    past = [
        call for call in run["calls"] if max(call["arrival"] or 0, call["departure"] or 0) <= now
    ]
    stations = [(call["station"], call["stops"]) for call in run["calls"]]
    return [run["number"], run["formations"], stations, _only(past, "arrival departure track")]
