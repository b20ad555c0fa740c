"""What Python callers pass, checked, so that a wrong type gets an `InputError`."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from orbitlife._elements.identifiers import parse_ids
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit

Ids = int | str | Iterable[int | str] | None
Numbers = float | Iterable[float]


def wrong_type(what: str, value: object, expected: str) -> InputError:
    shown = repr(value) if isinstance(value, str | Real | None) else f"a {type(value).__name__}"
    return InputError(f"{what} is {shown[:60]}; expected {expected}")


def is_many(value: object) -> bool:
    single = isinstance(value, str | bytes | os.PathLike | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not single


def listed(value: Any) -> list[Any]:
    """Return the items of a list, an array or the like, or else the value alone."""
    items = list(value) if is_many(value) else [value]
    return [item.item() if getattr(item, "ndim", None) == 0 else item for item in items]


def number(what: str, value: object) -> float:
    found = numbers(what, value)
    if is_many(value):
        raise wrong_type(what, value, "one number")
    return found[0]


def numbers(what: str, values: object) -> list[float]:
    found = listed(values)
    for value in found:
        if not isinstance(value, Real) or isinstance(value, bool):
            raise wrong_type(what, value, "a number")
    if not found:
        raise InputError(f"{what} is empty")
    return [float(value) for value in found]


def catalogue_numbers(norad_ids: Ids) -> list[int]:
    texts = []
    for value in [] if norad_ids is None else listed(norad_ids):
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if isinstance(value, bool) or not (whole or isinstance(value, str)):
            raise wrong_type("a catalogue number", value, "a whole number, such as 25544")
        texts.append(str(int(value)) if whole else value)
    return parse_ids(texts)


def checked_options(options: object) -> Options:
    if options is not None and not isinstance(options, Options):
        raise wrong_type("options", options, "orbitlife.Options(...)")
    return options or Options()


def checked_orbit(orbit: object) -> Orbit:
    if not isinstance(orbit, Orbit):
        raise wrong_type("the orbit", orbit, "orbitlife.Orbit(...)")
    return orbit


def paired(things: list[Any], betas: list[float], what: str) -> list[tuple[Any, float]]:
    """Return each thing with its β. One of either serves all of the other."""
    if len(things) != len(betas) and min(len(things), len(betas)) > 1:
        raise InputError(
            f"there are {len(things)} {what} and {len(betas)} values of β; give one β, or one for each"
        )
    return [(things[a], betas[b]) for a, b in np.broadcast(np.arange(len(things)), np.arange(len(betas)))]
