"""What `serve` and `demo` make of a timetable, a date and the railways already stored."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from django.utils import timezone

from controlroom.running.opening import open_demo, open_railways
from controlroom.running.start import Start
from rescheduling.railway import actions
from rescheduling.railway.errors import BadInput
from rescheduling.railway.models import Railway
from rescheduling.railway.roles import Role

pytestmark = pytest.mark.django_db

PAST = date(2020, 6, 2)


@pytest.fixture
def feed(tmp_path):
    """Writes a feed of one train a day in Paris, from 2020 until the given date."""

    def write(until="20991231", leaves="08:00:00", name="coast"):
        tables = {
            "agency": "agency_id,agency_name,agency_timezone\nc,Coast,Europe/Paris",
            "stops": "stop_id,stop_name,stop_lat,stop_lon\nA,Aval,48.0,2.0\nB,Bourg,48.1,2.0",
            "routes": "route_id,route_long_name,route_type\nr,Coast,2",
            "trips": "route_id,service_id,trip_id\nr,s,t",
            "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
            f"start_date,end_date\ns,1,1,1,1,1,1,1,20200101,{until}",
            "stop_times": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
            f"t,A,1,{leaves},{leaves}\nt,B,2,08:30:00,08:30:00",
        }
        (tmp_path / name).mkdir(exist_ok=True)
        for table, text in tables.items():
            (tmp_path / name / f"{table}.txt").write_text(text)
        return str(tmp_path / name)

    return write


def shows(slug="coast"):
    """The date and the hour on a railway's clock."""
    return f"{Railway.objects.get(slug=slug).now():%Y-%m-%d %H}"


def test_a_current_feed_runs_live_under_the_first_administrator(feed):
    lines = open_railways(Start(timetable=feed()))
    railway = Railway.objects.get(slug="coast")
    assert not railway.simulated
    assert railway.clock_at(instant := timezone.now()) == instant
    password = lines[-1].split("password ")[1].split()[0]
    assert railway.memberships.get().user == authenticate(username="admin", password=password)

    assert password not in "".join(open_railways(Start()))
    assert User.objects.count() == 1


def test_the_first_password_can_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("CONTROLROOM_ADMIN_PASSWORD", "chosen beforehand")
    assert "chosen beforehand" not in "".join(open_railways(Start()))
    assert authenticate(username="admin", password="chosen beforehand").is_superuser


def test_an_expired_feed_says_what_it_covers_and_what_to_type(feed):
    with pytest.raises(BadInput, match=r"covers 2020-01-01 to 2020-12-31.* --date 2020-12-"):
        open_railways(Start(timetable=feed(until="20201231")))
    assert not Railway.objects.exists()


def test_another_date_has_a_clock_that_a_restart_does_not_set_back(feed):
    start = Start(timetable=feed(until="20201231"), date=PAST, at=15 * 3600)
    assert "live on a clock of its own, 2020-06-02 15:00 Europe/Paris" in open_railways(start)[0]
    open_railways(Start(timetable=start.timetable, date=PAST))
    assert shows() == "2020-06-02 15"
    open_railways(Start(date=PAST + timedelta(days=1)))
    assert shows() == "2020-06-03 07"


def test_a_stored_railway_whose_feed_has_expired_does_not_stop_the_server(feed):
    open_railways(Start(timetable=feed(until="20201231"), date=PAST))
    actions.go_live(Railway.objects.get())
    assert "It has no trains: coast: no train runs on" in open_railways(Start())[0]


def test_a_changed_feed_is_a_new_version_and_the_old_plan_stays(feed):
    for leaves in ("08:00:00", "08:00:00", "08:10:00"):
        open_railways(Start(timetable=feed(leaves=leaves), date=PAST))
    versions = Railway.objects.get().timetables.order_by("version")
    departures = [each.plans.get().plan.trains[0].calls[0].departure for each in versions]
    assert departures == [8 * 3600, 8 * 3600 + 600]


def test_simulating_leaves_the_live_railway_alone(feed, make_user):
    open_railways(Start(timetable=feed()))
    aki = make_user(Railway.objects.get(), Role.DISPATCHER, "aki")
    for _ in range(2):
        open_railways(Start(simulate=True, date=PAST))
    simulated = dict(Railway.objects.values_list("slug", "simulated"))
    assert simulated == {"coast": False, "coast-training": True}
    assert shows("coast-training") == "2020-06-02 07"
    assert aki.memberships.get(railway__simulated=True).role == Role.DISPATCHER


def test_feeds_with_japanese_or_reserved_names_stay_apart(feed):
    for name in ("中央線", "総武線", "api"):
        open_railways(Start(timetable=feed(name=name)))
    assert Railway.objects.count() == 3


def test_an_unknown_railway_is_refused_with_the_known_ones(feed):
    open_railways(Start(timetable=feed(), railway="north"))
    with pytest.raises(BadInput, match="The railways are: north"):
        open_railways(Start(railway="south"))


def test_the_demo_goes_back_to_the_morning_peak_at_each_start():
    start = Start(demo=True, simulate=True, date=PAST)
    open_demo(start)
    actions.set_clock(Railway.objects.get(), at=datetime(2020, 6, 2, 12, tzinfo=UTC), speed=0)
    assert "simulated, 2020-06-02 07:45 Asia/Tokyo" in open_demo(start)[0]
    assert Railway.objects.get().speed == 1


def test_serve_shuts_the_demos_accounts(feed):
    open_demo(Start(demo=True, simulate=True, timetable=feed()))
    open_railways(Start())
    assert [user.username for user in User.objects.filter(is_active=True)] == ["admin"]
    assert Railway.objects.get().memberships.filter(user__username="admin").exists()
