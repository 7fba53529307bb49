"""An operator who sets a railway up through the pages, with the worker's part run in between."""

import shutil
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from controlroom.setup import tasks
from controlroom.setup.models import Upload
from rescheduling.railway.models import Railway
from tests.railway.feeds import TUESDAY, WEEK, write_feed

TRAINS = {
    "1": "A 08:00, B 08:10, C 08:20, D 08:30",
    "2": "D 09:00, C 09:10, B 09:20, A 09:30",
    "3": "A 10:00, B 10:10, E 10:20",
    "4": "E 11:00, B 11:10, A 11:20",
}


class Operator:
    def __init__(self, user):
        self.user, self.client = user, Client()
        self.client.force_login(user)

    def send(self, content, name="coast.zip", to="/account/railways/new/"):
        self.client.post(to, {"file": SimpleUploadedFile(name, content)})
        upload = Upload.objects.latest("pk")
        self.number, self.address = upload.pk, f"/account/uploads/{upload.pk}/"

    def work(self):
        tasks.read(self.number)
        return self.page()

    def page(self):
        return self.client.get(self.address, follow=True)

    def choose(self, slug="coast", **fields):
        chosen = {"slug": slug, "date": TUESDAY, "routes": ["R", "S"]} | fields
        return self.client.post(self.address, chosen)

    def ready(self, content, to="/account/railways/new/", **fields):
        """All but the import's job."""
        self.send(content, to=to)
        self.work()
        return self.choose(**fields)

    def add(self, content, slug="coast"):
        self.ready(content, slug=slug)
        self.work()
        return Railway.objects.get(slug=slug)


@pytest.fixture
def feed(tmp_path):
    """A zip of a line from A to D, with a branch from B to E, that runs every day."""

    def write(until="20991231", **trains):
        calendar = [WEEK, f"S,1,1,1,1,1,1,1,20200101,{until}"]
        folder = write_feed(
            tmp_path / "feed", TRAINS | trains, route_of={"3": "S", "4": "S"}, calendar=calendar
        )
        return Path(shutil.make_archive(tmp_path / "coast", "zip", folder)).read_bytes()

    return write


@pytest.fixture
def owner(django_user_model):
    return Operator(django_user_model.objects.create_superuser("admin"))


@pytest.fixture
def neighbour(make_railway, make_user):
    """The administrator of another railway, `hill`."""
    return Operator(make_user(make_railway("hill"), "administrator", "neighbour"))
