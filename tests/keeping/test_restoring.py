"""Backing up and restoring, on whichever database the tests use."""

import gzip
import json
import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.auth.models import User
from django.db import connection

from controlroom.keeping import tables
from controlroom.keeping.backup import back_up
from controlroom.keeping.restore import restore, verify
from notices.models import Notice
from rescheduling.railway import actions
from rescheduling.railway.errors import BadInput
from rescheduling.traffic import actions as traffic
from rescheduling.traffic import store
from rescheduling.traffic.models import Day
from tests.keeping.commands import lines_of, tables_of

pytestmark = pytest.mark.django_db(transaction=True)


def hold(train):
    return {"kind": "hold", "call": {"train": train, "station": "A"}, "until": "09:30"}


def put_back(path, *, replace=True):
    with path.open("rb") as file:
        return restore(file, "f", verify(file, "f"), path.parent, replace=replace)


def everything(path):
    back_up(path)
    return tables_of(path.read_bytes())


def test_a_backup_has_every_table_and_is_private(control, tmp_path):
    found = everything(tmp_path / "backup")
    assert {*found, "django_migrations"} == {*connection.introspection.table_names()}
    assert stat.S_IMODE((tmp_path / "backup").stat().st_mode) == 0o600


def test_a_backup_takes_the_place_of_no_other_kind_of_file(tmp_path):
    (file := tmp_path / "feed.zip").write_bytes(b"a timetable")
    with pytest.raises(BadInput, match="exists, and is not a backup"):
        back_up(file)
    assert file.read_bytes() == b"a timetable"


def test_a_backup_is_of_one_moment_and_holds_up_no_order(control, tmp_path, monkeypatch):
    revision, read = control.decide(hold("9")), tables.read

    def order():
        control.decide(hold("11"))
        connection.close()

    def read_after_an_order(rows):
        if rows.model._meta.db_table == "traffic_logentry":  # the day's own row has been read
            with ThreadPoolExecutor() as another_process:
                another_process.submit(order).result()
        return read(rows)

    monkeypatch.setattr(tables, "read", read_after_an_order)
    found = everything(tmp_path / "backup")
    assert found["traffic_day"][0]["revision"] == len(found["traffic_logentry"]) == revision
    assert control.day.revision > revision


def test_a_restore_that_is_refused_or_fails_changes_nothing(control, tmp_path):
    control.decide(hold("9"))
    before = everything(file := tmp_path / "backup")
    with pytest.raises(BadInput, match=r"holds data\. Add --replace"):
        put_back(file, replace=False)

    lines = lines_of(file.read_bytes())
    table = next(
        line for line in lines if isinstance(line, dict) and line.get("name") == "traffic_logentry"
    )
    lines[lines.index(table) + 1][table["columns"].index("author_id")] = 999_999
    file.write_bytes(gzip.compress("\n".join(map(json.dumps, lines)).encode()))
    with pytest.raises(BadInput, match=r"does not fit this database.*Nothing was restored"):
        put_back(file)
    assert everything(tmp_path / "after") == before


def test_what_was_remembered_before_a_restore_misleads_nobody_after_it(control, tmp_path):
    admin = control.user("administrator")
    secret, revision = actions.make_token(admin, "Lost later"), control.decide(hold("9"))
    control.tick()
    back_up(file := tmp_path / "backup")

    control.decide(hold("11"))
    control.tick()
    actions.revoke_token(admin.tokens.get())
    newcomer, signed_in_since = control.user("viewer"), control.client("administrator")
    old_day, last_notice = control.day, Notice.objects.latest("pk").pk
    old_forecast, replaced = store.forecast_of(old_day), everything(tmp_path / "replaced")

    copy = put_back(file)

    assert tables_of(copy.read_bytes()) == replaced
    assert control.day.revision == revision
    # The log now diverges from the one that this process has cached, at the same revision.
    assert control.decide(hold("13")) == old_day.revision
    words = [entry.words.en for entry in store.log_of(control.day).decisions.values()]
    assert [
        train for train in ("9", "11", "13") if any(train in each.split() for each in words)
    ] == ["9", "13"]
    with pytest.raises(Day.DoesNotExist):  # a worker that was in the middle of a forecast
        traffic.store_forecast(old_day, old_forecast)
    control.tick()
    assert Notice.objects.filter(train="13").earliest("pk").pk > last_notice
    assert control.get("days/today/bulletins/crew/").json()["day"] == control.day.pk
    assert User.objects.create_user("another").pk > newcomer.pk
    assert signed_in_since.get(f"{control.api}days/").status_code == 200
    signed_in_since.logout()
    assert (
        signed_in_since.get(
            f"{control.api}days/", headers={"Authorization": f"Bearer {secret}"}
        ).status_code
        == 401
    )
