"""One installation: its data folder, its secret key and the way to its broker.

The supervisor and Celery beat use this without loading Django.
"""

import hashlib
import os
import re
import secrets
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import platformdirs

from rescheduling.railway.errors import BadInput

# A socket's path holds about 100 bytes, and this one also has to pass through URLs unquoted.
_SOCKET_PATH = re.compile(r"[\w./-]{1,100}", re.ASCII)


def flag(name: str) -> bool:
    return os.environ.get(name, "").lower() in {"1", "true", "yes"}


def default_folder(*, demo: bool = False) -> Path:
    return platformdirs.user_data_path("controlroom") / ("demo" if demo else "serve")


@dataclass(frozen=True)
class Installation:
    folder: Path

    @classmethod
    def at(cls, folder: Path) -> "Installation":
        """Open a data folder, making it if need be."""
        try:
            folder = folder.expanduser().resolve()
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        else:
            if os.access(folder, os.W_OK):
                return cls(folder)
            reason = "it is read-only"
        raise BadInput(f"{folder} cannot be the data folder: {reason}. Choose another with --data")

    @classmethod
    def from_environment(cls) -> "Installation":
        return cls.at(Path(os.environ.get("CONTROLROOM_DATA") or default_folder()))

    @cached_property
    def secret_key(self) -> str:
        if given := os.environ.get("CONTROLROOM_SECRET_KEY"):
            return given
        path = self.folder / "secret-key"
        if not path.exists():
            # Written with mode 600 and linked into place, so that two starts at once agree.
            with tempfile.NamedTemporaryFile("w", dir=self.folder) as draft:
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                try:
                    os.link(draft.name, path)
                except FileExistsError:
                    pass
                except OSError as error:
                    raise BadInput(
                        f"{path} cannot be written: {error.strerror}. "
                        "Choose another folder with --data, or set CONTROLROOM_SECRET_KEY"
                    ) from error
        if key := path.read_text().strip():
            return key
        raise BadInput(f"{path} is empty. Delete it, and a new key will be made")

    @cached_property
    def namespace(self) -> str:
        """Keeps installations apart on a shared Redis, and in a browser's cookies."""
        return "controlroom-" + _short_hash(f"namespace {self.secret_key}")

    @cached_property
    def valkey_socket(self) -> Path:
        inside = self.folder / "run" / "valkey.sock"
        if _SOCKET_PATH.fullmatch(str(inside)):
            return inside
        name = _short_hash(f"socket {self.folder} {self.secret_key}")
        return Path("/tmp") / f"controlroom-{name}" / "valkey.sock"

    @property
    def embeds_valkey(self) -> bool:
        return not os.environ.get("REDIS_URL")

    @property
    def redis_url(self) -> str:
        url = os.environ.get("REDIS_URL") or f"unix://{self.valkey_socket}"
        if not url.startswith(("redis://", "rediss://", "unix://")):
            raise BadInput("REDIS_URL must start with redis://, rediss:// or unix://")
        return url

    @property
    def broker_url(self) -> str:
        """The same server, as Celery spells it."""
        if not self.redis_url.startswith("unix://"):
            return self.redis_url
        url = "redis+socket://" + self.redis_url.removeprefix("unix://")
        return re.sub(r"(?<=[?&])db=", "virtual_host=", url)


def _short_hash(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:12]
