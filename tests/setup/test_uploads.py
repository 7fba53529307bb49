"""From a file to a stored railway: who may, what goes wrong, and that nothing is half stored."""

import io
import re
import zipfile
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from controlroom.setup import store
from controlroom.setup.actions import uploads
from controlroom.setup.models import Upload
from rescheduling.passengers.models import PassengerData
from rescheduling.railway import timetable
from rescheduling.railway.models import Railway, Timetable
from rescheduling.railway.roles import Role
from rescheduling.traffic.actions import roll_over
from tests.setup.conftest import Operator

CSV = "train,station,arrival,departure\n1,A,,8:00\n1,B,8:10,\n2,B,,8:20\n2,A,8:30,\n"


def zipped(**sheets):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in sheets.items():
            archive.writestr(f"{name}.csv", text)
    return packed.getvalue()


@pytest.fixture
def while_reading(monkeypatch):
    """Has something happen in the middle of the import's job."""

    def arrange(event):
        def read(*arguments, real=timetable.read_plan, **options):
            event()
            return real(*arguments, **options)

        monkeypatch.setattr(timetable, "read_plan", read)

    return arrange


def test_the_owner_is_led_from_an_empty_home_to_the_review(owner, feed, monkeypatch):
    sent = []
    monkeypatch.setattr(uploads.current_app, "send_task", lambda *a, **k: sent.append(k["queue"]))
    assert owner.client.get("/").url == "/account/railways/new/"
    owner.send(feed())
    assert "Waiting for a free worker" in owner.page().text
    assert owner.work().context["form"]["slug"].value() == "coast"
    owner.choose(routes=["S"])
    assert owner.client.get(f"{owner.address}progress/").json()["working"]
    review = owner.work()
    assert [train.id for train in review.context["plan"].trains] == ["3", "4"]
    assert sent == ["solver", "solver"]
    assert owner.user.memberships.get().role == Role.ADMINISTRATOR
    assert owner.client.get("/").url == "/coast/set-up/"
    assert not Upload.objects.get().content


@pytest.mark.parametrize("role", [Role.DISPATCHER, Role.VIEWER, Role.ADMINISTRATOR])
def test_only_administrators_set_up(make_railway, make_user, role):
    client = Operator(make_user(make_railway("coast"), role)).client
    pages = ("/account/railways/new/", "/coast/set-up/", "/coast/set-up/files/")
    allowed = role == Role.ADMINISTRATOR
    assert {client.get(page).status_code for page in pages} == {200 if allowed else 403}
    for action in () if allowed else ("", "files/", "forget/", "go-live/", "simulate/", "remove/"):
        assert client.post(f"/coast/set-up/{action}").status_code == 403


def test_another_administrator_sees_neither_the_upload_nor_the_railway(owner, neighbour, feed):
    owner.add(feed())
    for page in (owner.address, f"{owner.address}progress/", "/coast/set-up/files/"):
        assert neighbour.client.get(page).status_code == 404


@pytest.mark.parametrize("slug", ["hill", "api", "hill-training", "Hill Line", "a" * 42])
def test_an_address_that_is_taken_or_unusable_is_refused(owner, neighbour, feed, slug):
    assert owner.ready(feed(), slug=slug).context["form"].errors.keys() == {"slug"}


def test_an_address_taken_during_the_job_is_left_alone(owner, feed, while_reading, make_railway):
    owner.ready(feed())
    while_reading(lambda: make_railway("coast"))
    assert "That address is taken" in owner.work().text
    theirs = Railway.objects.get()
    assert (theirs.name_en, theirs.timetables.count()) == ("Coast Line", 1)
    assert not theirs.memberships.exists()


def test_a_new_version_needs_the_role_until_it_is_stored(neighbour, feed, while_reading):
    neighbour.ready(feed(), to="/hill/set-up/files/")
    while_reading(lambda: neighbour.user.memberships.update(role=Role.VIEWER))
    assert neighbour.work().status_code == 403
    assert Timetable.objects.count() == 1


def test_a_new_version_goes_to_its_own_railway_and_only_once(owner, neighbour, feed):
    owner.add(feed())
    changed = feed(late="A 22:00, B 22:10")
    for _ in range(2):
        owner.ready(changed, to="/coast/set-up/files/", slug="hill")
        assert len(owner.work().context["plan"].trains) == 5
    assert [each.timetables.count() for each in Railway.objects.all()] == [2, 1]


@pytest.mark.parametrize("content", [b"Dear Sir", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_timetable_is_named_and_stores_nothing(owner, content):
    owner.send(content, name="<b>時刻" + "表" * 200 + ".zip")
    page = owner.work()
    assert page.context["problems"][0].startswith("<b>時刻表")
    assert "<b>時刻" not in page.text
    assert not Railway.objects.exists()


def test_all_the_problems_of_a_file_are_listed_at_once(owner):
    owner.send(zipped(timetable=CSV, rules="rule,value\nheadway,soon\nspeed,80"))
    owner.work()
    owner.choose()
    first, second = [line for line in owner.work().context["problems"] if "rules.csv" in line]
    assert "'soon'" in first
    assert "'speed'" in second
    assert not Railway.objects.exists()


def test_one_csv_is_enough_and_its_bad_train_is_listed(owner):
    owner.send(f"{CSV}9,A,,soon\n9,B,9:30,\n".encode(), name="時刻表.csv")
    assert owner.work().context["form"]["slug"].value() == "railway"
    owner.choose()
    page = owner.work()
    assert len(page.context["plan"].trains) == 2
    assert re.search("Train 9 .* 時刻表.csv.*soon", page.text.partition('id="skipped"')[2])


def test_a_date_with_no_trains_can_be_changed_without_sending_the_file_again(owner, feed):
    owner.ready(feed(until="20201231"), routes=["R"])
    page = owner.work()
    assert "2020-01-01 to 2020-12-31" in page.text
    assert page.context["form"]["routes"].value() == ["R"]
    assert not Railway.objects.exists()
    owner.choose(date=date(2020, 6, 2))
    assert owner.work().context["plan"].date == date(2020, 6, 2)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (lambda: 1 / 0, "The reader failed"),
        (lambda: Upload.objects.update(deadline=timezone.now()), "did not finish in time"),
        (lambda: uploads.stop(Upload.objects.get()), "You stopped it"),
    ],
)
def test_a_job_that_ends_badly_says_so_and_stores_nothing(owner, feed, while_reading, event, words):
    owner.ready(feed())
    while_reading(event)
    assert words in owner.work().text
    assert not Railway.objects.exists()


def test_a_stopped_job_does_not_store_in_place_of_the_next(owner, feed, while_reading):
    def stop_and_choose_again():
        owner.client.post(owner.address, {"stop": ""})
        owner.choose("shore")
        Upload.objects.update(state=Upload.State.RUNNING)

    owner.ready(feed())
    while_reading(stop_and_choose_again)
    owner.work()
    assert not Railway.objects.exists()


def test_a_job_that_no_worker_takes_fails_and_can_be_tried_again(owner, feed):
    owner.send(feed())
    Upload.objects.update(deadline=timezone.now())
    assert "did not finish in time" in owner.work().text
    owner.client.post(owner.address)
    assert owner.work().context["form"]


def test_a_live_railways_new_version_is_checked_on_the_day_that_it_takes_effect(owner, feed):
    railway = owner.add(feed())
    owner.client.post("/coast/set-up/go-live/")
    railway.refresh_from_db()
    owner.send(feed(until="20201231"), to="/coast/set-up/files/")
    assert owner.work().context["form"]["date"].value() == store.next_new_day(railway)


def test_a_workbook_with_bad_rules_for_its_crews_is_refused_whole(owner):
    owner.ready(zipped(timetable=CSV, labour_rules="labour_rule,value\nlunch,long"))
    assert "lunch" in owner.work().context["problems"][0]
    assert not Railway.objects.exists()


def test_a_sheet_imported_before_the_start_outlasts_the_one_in_the_file(owner):
    demand = "origin,destination,hour,passengers\nA,B,8,{}"
    railway = owner.add(zipped(timetable=CSV, demand=demand.format(111)))
    roll_over(railway)
    sheet = SimpleUploadedFile("demand.csv", demand.format(222).encode())
    assert owner.client.post("/api/v1/railways/coast/workbook/", {"file": sheet}).json()["sheets"]
    owner.client.post("/coast/set-up/go-live/")
    roll_over(Railway.objects.get())
    assert "222" in PassengerData.objects.get().journeys
