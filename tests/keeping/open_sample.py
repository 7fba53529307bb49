"""Start on a sample's data as `serve` does, and print what is found there as JSON."""

import json
import sys
from pathlib import Path

from controlroom.installation import Installation
from controlroom.running.database import open_database
from controlroom.running.prepare import prepare
from controlroom.running.start import Start
from tests.keeping.commands import expected_of

PAGES = "desk recovery passengers punctuality station formations roster crews notices terminals "
PAGES += "feeds people set-up days/2026-06-01/orders days/2026-06-01/notices/1"


def look(secrets):
    from django.contrib.auth.models import User
    from django.test import Client

    from rescheduling.traffic import tasks
    from tests.keeping import facts

    rows = facts.row_counts()  # before the start clears the sessions that have expired since
    prepare(Installation.from_environment(), Start())
    answers = facts.answers(secrets)

    browser, program = Client(SERVER_NAME="localhost"), facts.client(secrets["token"])
    browser.force_login(
        User.objects.get(username="admin"), "django.contrib.auth.backends.ModelBackend"
    )
    pages = {page: browser.get(f"/coast/{page}/").status_code for page in PAGES.split()}

    # The day goes on, and the next one opens from it.
    railway = facts.set_clock(facts.SECOND, facts.END)
    hold = {"kind": "hold", "call": {"train": "17", "station": "A"}}
    body = {"revision": railway.days.get(date=facts.SECOND).revision, "decisions": [hold]}
    order = program.post(f"{facts.API}days/today/decisions/", body, "application/json")
    tasks.keep_up(railway)
    tasks.keep_up(facts.set_clock(facts.SECOND.replace(day=3), "07:00"))
    bulletins = railway.days.values_list("bulletins__content", flat=True)
    failed = [each for each in bulletins if each and '"kind":"failed"' in each]
    going_on = {"order": order.status_code, "days": railway.days.count(), "failed": failed}
    return {"rows": rows, "answers": answers, "pages": pages, "going on": going_on}


if __name__ == "__main__":
    open_database(Installation.from_environment())
    print(json.dumps(look(expected_of(Path(sys.argv[1]))["secrets"])))
