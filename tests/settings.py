"""The product's own settings, on a data folder that lasts as long as the test run."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="controlroom-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith(("CONTROLROOM_", "REDIS_URL"))]:
    del os.environ[_name]
os.environ["CONTROLROOM_DATA"] = _folder

from controlroom.settings import *  # noqa: E402, F403
from controlroom.settings import DATABASES  # noqa: E402

# A file, as in production: SQLite locks differently in memory.
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
AXES_ENABLED = (
    False  # `client.login` has no request to throttle; the test of throttling turns it on
)
