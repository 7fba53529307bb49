"""A feed's key at rest."""

import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from controlroom.feeds.models import Feed
from tests.feeds.live import poll_now
from tests.feeds.test_api import save

pytestmark = pytest.mark.django_db(transaction=True)


def test_under_another_secret_the_page_asks_for_the_key_again(control, serve, settings):
    server = serve()
    form = {"address": server.url, "key_header": "X-Key"}
    save(control, **form, key="open-sesame")
    assert "open-sesame" not in str(Feed.objects.values().get())

    settings.SECRET_KEY = "another installation's"
    page = control.client("administrator").get("/coast/feeds/").text
    assert "must enter it again" in page
    assert "A key is stored" not in page
    assert (poll_now().failures, server.asked) == (1, [])
    assert "Enter the key" in save(control, **form).text

    save(control, **form, key="open-sesame")
    poll_now()
    assert server.asked == ["open-sesame"]
    assert "must enter it again" not in control.client("viewer").get("/coast/feeds/").text


def test_keys_stored_by_an_earlier_release_are_sealed(make_railway):
    railway, before = make_railway(), [("feeds", "0001_initial")]
    executor = MigrationExecutor(connection)
    try:
        feeds = executor.migrate(before).apps.get_model("feeds", "Feed").objects
        for kind, key in (("alerts", "open-sesame"), ("trip-updates", "")):
            feeds.create(railway_id=railway.pk, kind=kind, key=key, since=timezone.now())
    finally:
        MigrationExecutor(connection).migrate(executor.loader.graph.leaf_nodes("feeds"))
    assert [feed.key for feed in Feed.objects.order_by("kind")] == ["open-sesame", ""]
    assert "open-sesame" not in str(list(Feed.objects.values()))
