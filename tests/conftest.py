import os
import runpy
import shutil
import time
from datetime import date
from pathlib import Path

import pytest

from controlroom.installation import Installation
from controlroom.running import children
from rescheduling.railway.plan import Plan
from rescheduling.railway.text import Text
from tests.drawn import coast


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the tests whose outcome may depend on the kind of database."""
    for item in items:
        uses = {"db", "transactional_db", "system"} & set(item.fixturenames)
        if uses or item.get_closest_marker("django_db"):
            item.add_marker("database")


@pytest.fixture(scope="session")
def shared():
    """The folder of real timetables and the referee, which is kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the real timetables are not in ../shared")
    return folder


@pytest.fixture(scope="session", autouse=True)
def valkey():
    """The run's own broker and channel layer. No worker listens, so queued tasks stay queued."""
    installation = Installation.from_environment()
    server = children.valkey(installation)
    server.start()
    while not installation.valkey_socket.exists():
        assert server.exit_code is None, "Valkey did not start"
        time.sleep(0.01)
    yield
    server.reap()
    shutil.rmtree(installation.valkey_socket.parent)


@pytest.fixture
def make_railway(db):
    """Stores a live railway with the given plan, or with one that has no trains."""
    from rescheduling.railway import actions

    def make(slug="coast", plan=None, timezone="Asia/Tokyo"):
        name = Text(f"{slug.title()} Line", f"{slug}線")
        plan = plan or Plan(name, timezone, date(2026, 6, 2), (), (), (), (), ())
        return actions.add_built_in(slug, plan).railway

    return make


@pytest.fixture
def make_user(django_user_model):
    """Makes a user with a role on a railway. The name defaults to the role; the password is pw."""

    def make(railway, role, name=None):
        user = django_user_model.objects.create_user(name or str(role), password="pw")
        railway.memberships.create(user=user, role=role)
        return user

    return make


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium, for one module: Playwright's event loop would upset the others."""
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Chromium is not installed; put it on the PATH, or name it in CHROMIUM")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield chromium
        chromium.close()


@pytest.fixture
def control(make_railway, make_user):
    """The coast line in the database, with its clock stopped at 08:31."""
    from tests.control import Control

    return Control(make_railway(plan=coast()), make_user, "08:31")


@pytest.fixture(scope="session")
def referee(shared):
    return runpy.run_path(str(shared / "tools" / "referee.py"))
