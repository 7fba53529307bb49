"""`controlroom password` and `controlroom token`, for whoever runs the server."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controlroom.commands.serve import Data
from controlroom.installation import Installation, default_folder
from rescheduling.railway.errors import BadInput

if TYPE_CHECKING:
    from django.contrib.auth.models import User

_Name = Annotated[str, typer.Argument(metavar="USER", help="The user name.")]


def password(user: _Name, data: Data = None) -> None:
    """Give a user a new password, and print it."""
    account = _account(user, data)
    from rescheduling.railway import actions

    print(actions.new_password(account))


def token(
    user: _Name,
    data: Data = None,
    purpose: Annotated[str, typer.Option(help="Shown on the tokens page.")] = "Command line",
) -> None:
    """Make an API token that acts as a user, and print it."""
    account = _account(user, data)
    from rescheduling.railway import actions

    print(actions.make_token(account, purpose[:80]))


def _account(name: str, data: Path | None) -> "User":
    from controlroom.running.database import open_database

    folder = (data or default_folder()).expanduser()
    if not (folder / "controlroom.sqlite3").exists() and not os.environ.get("DATABASE_URL"):
        raise BadInput(f"{folder} holds no database. Give --data as you did to controlroom serve")
    open_database(Installation.at(folder))
    from django.contrib.auth.models import User

    users = User.objects.filter(is_active=True).order_by("username")
    if user := users.filter(username=name).first():
        return user
    known = ", ".join(users.values_list("username", flat=True)[:20]) or "none"
    raise BadInput(f"No user is called {name!r}. The users are: {known}")
