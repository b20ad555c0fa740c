"""The `orbitlife` command: its subcommands, and how failures reach the user."""

import logging
import sys
from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from orbitlife._cli import assess, elements, fetch, hindcast, predict, propagate, run
from orbitlife._errors import InputError
from orbitlife._version import __version__

_log = logging.getLogger(__name__)


class _Command(TyperCommand):
    """Warns of an option that takes one value and was given several, of which only the last is used."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given = Counter(self.make_parser(ctx).parse_args(args=list(args))[2])
        ctx.meta["repeated"] = [each.opts[0] for each in given if given[each] > 1 and not each.multiple]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        result = super().invoke(ctx)
        for flag in ctx.meta["repeated"]:
            _log.warning("%s was given more than once, and only the last was used", flag)
        return result


app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _function, _example in (
    (predict.predict, predict.EXAMPLE),
    (assess.assess, assess.EXAMPLE),
    (hindcast.hindcast, hindcast.EXAMPLE),
    (elements.elements, elements.EXAMPLE),
    (fetch.fetch, fetch.EXAMPLE),
    (propagate.propagate, propagate.EXAMPLE),
    (run.run, run.EXAMPLE),
):
    app.command(cls=_Command, epilog=_example)(_function)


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
