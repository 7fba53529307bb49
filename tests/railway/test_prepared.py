"""A query whose SQL is written once gives what the same query gives when written anew."""

import datetime

from django.contrib.auth.models import User

from rescheduling.railway.prepared import prepared, save_each

ODD = "o'brien %s; --"


def named(*names):
    return User.objects.filter(is_active=True, username__range=names).order_by("username")


def test_each_call_has_its_own_arguments_and_they_stay_text(db):
    for name in ("a", "b", "c", ODD):
        User.objects.create(username=name, is_active=name != "b")
    models = prepared(named)
    rows = prepared(lambda *names: named(*names).values_list("username", "date_joined"))
    for names, count in ((("a", "c"), 2), (("b", "b"), 0), ((ODD, ODD), 1)):
        assert len(models(*names)) == count
        assert models(*names) == list(named(*names))
        assert rows(*names) == [(each.username, each.date_joined) for each in named(*names)]


def test_saving_each_row_changes_only_the_fields_named(db):
    users = [User.objects.create(username=name) for name in "abc"]
    moment = datetime.datetime(2026, 6, 2, 8, tzinfo=datetime.timezone(datetime.timedelta(hours=9)))
    for user in users:
        user.first_name, user.last_name, user.last_login = ODD + user.username, "lost", moment
    save_each(users[1::-1], ["first_name", "last_login"])
    stored = User.objects.order_by("pk").values_list("first_name", "last_name", "last_login")
    assert list(stored) == [(f"{ODD}a", "", moment), (f"{ODD}b", "", moment), ("", "", None)]
