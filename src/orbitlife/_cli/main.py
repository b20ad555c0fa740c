"""The `orbitlife` command: its subcommands, and how failures reach the user."""

import logging
import sys
from typing import Annotated

import typer

from orbitlife._cli import elements, fetch, hindcast, predict, propagate, run
from orbitlife._errors import InputError
from orbitlife._version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command(epilog=predict.EXAMPLE)(predict.predict)
app.command(epilog=hindcast.EXAMPLE)(hindcast.hindcast)
app.command(epilog=elements.EXAMPLE)(elements.elements)
app.command(epilog=fetch.EXAMPLE)(fetch.fetch)
app.command(epilog=propagate.EXAMPLE)(propagate.propagate)
app.command(epilog=run.EXAMPLE)(run.run)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"orbitlife {__version__}")
        raise typer.Exit


@app.callback(
    epilog="Example: orbitlife predict --altitude 500 --inclination 97.4 --epoch 2027-01-01 --beta 0.02"
)
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """When will this satellite come down, and how sure is that?"""


def main() -> None:
    logging.basicConfig(level=logging.WARNING, format="warning: %(message)s")
    try:
        app(prog_name="orbitlife")
    except InputError as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        sys.exit(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
