import gzip

import pytest
from rest_framework.test import APIClient

from controlroom.feeds.message import read_message
from controlroom.feeds.models import Feed
from rescheduling.railway import actions
from rescheduling.railway.service_time import clock
from rescheduling.traffic import store
from tests.drawn import DATE, railway
from tests.feeds.live import Live
from tests.feeds.wire import message, stop, trip, unix

FORM = {"address": "http://127.0.0.1:9/feed", "interval": 30, "timeout": 15}


def send(control, stamp, *entities, kind="trip-updates", role="dispatcher", **header):
    return send_bytes(control, message(unix(stamp), *entities, **header), kind, role)


def send_bytes(control, content, kind="trip-updates", role="dispatcher"):
    address = f"{control.api}feeds/{kind}/"
    return control.client(role).post(address, content, content_type="application/x-protobuf")


def leaves(control, train, station, day=None):
    forecast = store.forecast_of(day or control.day)
    return clock(forecast.times[2 * forecast.log.book.directory.call(train, station) + 1])


def warnings(control):
    control.tick()
    bulletin = control.get("days/today/bulletins/feeds/").json()
    return [each["words"]["en"] for each in bulletin["warnings"]]


def test_a_message_is_sent_with_a_token_and_its_changes_are_logged_as_the_feeds(control):
    secret = actions.make_token(control.user("dispatcher"), "AVL")
    content = gzip.compress(message(unix("08:31"), trip("11", state="CANCELED"), trip("99")))
    receipt = APIClient().post(
        f"{control.api}feeds/trip-updates/",
        content,
        content_type="application/x-www-form-urlencoded",  # as curl sends it
        headers={"Authorization": f"Bearer {secret}"},
    )
    assert [receipt.json()[name] for name in ("matched", "unmatched", "changes")] == [1, 1, 1]
    entry = control.day.entries.get(routine=False)
    assert (entry.words_en, entry.author_name) == (
        "Cancel 11 from A to E",
        "GTFS-Realtime, dispatcher-coast",
    )
    assert "not in the timetable" in control.client("viewer").get("/coast/feeds/").text


def test_what_cannot_be_taken_is_refused_and_stores_nothing(control):
    late = trip("9", stop("A", None, 120))
    answers = [
        send(control, "08:31", late, role="station"),
        send(control, "08:31", late, kind="buses"),
        send_bytes(control, b""),
        send_bytes(control, b'{"header": {}}'),
        send(control, "08:31", late, incrementality="DIFFERENTIAL"),
        send(control, "09:31", late),
        send(control, "07:00", late),
    ]
    assert [each.status_code for each in answers] == [403, 404, 400, 400, 400, 422, 422]
    assert (control.day.revision, Feed.objects.count()) == (0, 0)
    actions.simulate(control.railway, control.railway.now())
    assert send(control, "08:31", late).status_code == 409
    assert control.get("gtfs-realtime/alerts.pb").status_code == 409
    assert control.get("gtfs-realtime/alerts.pb", simulated="true").status_code == 200


def test_a_report_outlasts_an_older_estimate_and_a_new_timetable(control):
    send(control, "08:31", trip("7", stop("A", None, "08:31")))
    older = send(control, "08:29", trip("7", stop("A", None, "08:34")), trip("9", state="CANCELED"))
    assert older.json()["outdated"]
    send(control, "08:31", trip("7", stop("A", None, "08:34")))
    actions.add_built_in("coast", railway({"1": "A 08:00, B 08:10"}))
    control.tick()
    assert (leaves(control, "7", "A"), leaves(control, "9", "A")) == ("08:31", "08:40")
    assert not control.day.entries.filter(routine=False).exists()


def night_service(date):
    return railway({"early": "A 02:35, B 02:45", "late": "A 27:35, B 27:45"}, date=date)


def test_in_the_small_hours_each_update_goes_to_its_own_day(make_railway, make_user, settings):
    settings.BUILT_IN_RAILWAY, trains = f"{__name__}.night_service", ("early", "late")
    control = Live(make_railway(plan=night_service(DATE)), make_user, "26:30")
    yesterday, today = store.open_days(control.railway)
    assert yesterday.date == DATE
    tomorrow_night = trip("late", stop("A", None, 180), start_date="20260603")
    said = [trip(name, stop("A", None, delay)) for name, delay in (("late", 60), ("early", 120))]
    assert send(control, "26:30", *said, tomorrow_night).json()["matched"] == 3
    yesterday, today = store.open_days(control.railway)
    assert [leaves(control, name, "A", day) for day in (yesterday, today) for name in trains] == [
        *("02:35", "27:36", "02:37", "27:38")
    ]


def test_the_desk_warns_of_a_quiet_feed_and_shows_alerts_while_they_are_in_force(control):
    def alert(words, **fields):
        return {"alert": {"header_text": {"translation": [{"text": words}]}, **fields}}

    receipt = send(
        control,
        "08:31",
        alert("<b>Lift</b> shut", informed_entity=[{"stop_id": "C"}]),
        alert("Works", active_period=[{"start": unix("08:33"), "end": unix("09:00")}]),
        alert("Buses", informed_entity=[{"route_id": "bus"}]),
        kind="alerts",
    )
    assert (receipt.json()["matched"], receipt.json()["unmatched"]) == (2, 1)
    send(control, "08:31", trip("9", stop("A", None, 600)))
    assert warnings(control) == ["Alert: <b>Lift</b> shut"]
    assert "&lt;b&gt;Lift" in control.client("viewer").get("/coast/feeds/").text
    control.set_clock("08:35")
    send(control, "08:31", trip("9", stop("A", None, 600)))  # it answers, with nothing new
    assert warnings(control)[::2] == ["Trip updates: the feed has gone quiet", "Alert: Works"]

    send(control, "08:35", kind="alerts")
    control.client("administrator").post("/coast/feeds/trip-updates/", {"remove": ""}, "multipart")
    assert (warnings(control), leaves(control, "9", "A")) == ([], "08:40")


def save(control, role="administrator", **fields):
    data = {f"alerts-{name}": value for name, value in (FORM | fields).items()}
    return control.client(role).post("/coast/feeds/alerts/", data, "multipart")


def test_a_key_is_never_shown_again_and_is_not_kept_for_another_server(control):
    assert save(control, "dispatcher").status_code == 403
    assert save(control, key_header="X-Key", key="open-sesame").status_code == 302
    assert save(control, key_header="X-Key", interval=60).status_code == 302
    moved = save(control, key_header="X-Key", address="http://127.0.0.1:10/feed")
    mistyped = save(control, key_header="X Key", key="open-sesame")
    assert "not kept when the server changes" in moved.text
    assert "name alone" in mistyped.text
    assert [(feed.key, feed.interval) for feed in Feed.objects.all()] == [("open-sesame", 60)]
    page = control.client("administrator").get("/coast/feeds/").text
    assert FORM["address"] in page
    assert "open-sesame" not in page + moved.text + mistyped.text
    assert FORM["address"] not in control.client("dispatcher").get("/coast/feeds/").text
    save(control)
    assert Feed.objects.get().key == ""


def test_only_a_plain_web_address_is_saved(control):
    bad = ["ftp://127.0.0.1/feed", "feed.pb", "http://", "http://a:b@127.0.0.1/", "http://[::1"]
    assert [save(control, address=each).status_code for each in bad] == [400] * len(bad)
    assert not Feed.objects.exists()


@pytest.mark.parametrize("kind", ["trip-updates", "alerts"])
def test_what_we_publish_takes_a_token_until_it_is_opened(control, kind):
    def anyone():
        return APIClient().get(f"{control.api}gtfs-realtime/{kind}.pb")

    def switch(role, **data):
        return control.client(role).post("/coast/feeds/publication/", data, "multipart")

    before = read_message(control.get(f"gtfs-realtime/{kind}.pb", "viewer").content)
    assert switch("dispatcher", open="").status_code == 403
    assert anyone().status_code == 401
    switch("administrator", open="")
    control.decide({"kind": "blockage", "a": "B", "b": "C", "until": "09:00"})
    after = read_message(anyone().content)
    assert (after.header.timestamp, after.entity != before.entity) == (unix("08:31"), True)
    switch("administrator")
    assert anyone().status_code == 401
