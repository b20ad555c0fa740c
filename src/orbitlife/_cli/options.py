"""The commands' flags for the fields of `Options`. Numbers arrive as text, since they may carry units."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from orbitlife._cli.output import note
from orbitlife._forecast.inputs.options import SETTINGS, Options
from orbitlife._forecast.inputs.units import quantity
from orbitlife._time import format_time, now_mjd

_Command = Callable[..., None]
_TYPES = {"members": int, "seed": int, "space_weather": list[Path], "calibration": Path}


def option(panel: str, metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel)


def with_options(*names: str) -> Callable[[_Command], _Command]:
    """Give a command the flags of these fields. It gets them together, as its argument `options`."""

    def decorated(command: _Command) -> _Command:
        @wraps(command)
        def with_flags(**given: Any) -> None:
            command(options=_options({name: given.pop(name) for name in names}), **given)

        own = [each for each in inspect.signature(command).parameters.values() if each.name != "options"]
        with_flags.__signature__ = inspect.Signature([*own, *map(_parameter, names)])  # type: ignore[attr-defined]
        with_flags.__annotations__ = {}
        return with_flags

    return decorated


def _parameter(name: str) -> inspect.Parameter:
    setting = SETTINGS[name]
    text = setting.help if setting.default is None else f"{setting.help} By default {setting.default}."
    flag = option("The future", "|".join(setting.choices) or setting.metavar, text, setting.flag)
    annotation: Any = Annotated[_TYPES.get(name, str) | None, flag]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _options(typed: dict[str, Any]) -> Options:
    given = {name: value for name, value in typed.items() if value is not None and value != []}
    for name, value in given.items():
        if (unit := SETTINGS[name].unit) is not None:
            given[name] = quantity(value, unit, SETTINGS[name].flag)
    if given.get("as_of", "").strip().lower() in ("today", "now"):
        # Today's sets count as known.
        given["as_of"] = format_time(now_mjd())
    if (given.get("weather"), given.get("density_correction")) == ("constant", "climatology"):
        note("warning: --density-correction is not used: constant weather flies through the plain model")
    return Options(**given)
