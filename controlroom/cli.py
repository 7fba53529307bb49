"""The `controlroom` command."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from controlroom.commands import (
    accounts,
    archive,
    bench,
    displib,
    export,
    forecast,
    keeping,
    propose,
    records,
    serve,
)
from rescheduling.railway.errors import BadInput

app = typer.Typer(
    help="A web control room that gets a railway through a disruption.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (
    serve.demo,
    serve.serve,
    forecast.forecast,
    propose.propose,
    export.export,
    displib.displib,
    records.propagation,
    records.backtest,
    bench.bench,
    accounts.password,
    accounts.token,
    keeping.backup,
    keeping.restore,
    keeping.migrate,
):
    app.command()(_command)
app.add_typer(archive.app, name="archive")


@contextmanager
def reporting_bad_input() -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        print(f"controlroom: {error}", file=sys.stderr)
        sys.exit(2)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may not be able to show every name
    with reporting_bad_input():
        app(prog_name="controlroom")
