"""When will this satellite come down, and how sure is that?

The names in `__all__` are the public API. Every module that starts with an underscore is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from orbitlife._errors import InputError
from orbitlife._version import __version__

if _TYPE_CHECKING:
    from orbitlife._api import highest_altitude, least_area, predict
    from orbitlife._forecast.request import Options, Orbit, ballistic_coefficient

__all__ = [
    "InputError",
    "Options",
    "Orbit",
    "__version__",
    "ballistic_coefficient",
    "highest_altitude",
    "least_area",
    "predict",
]


def __getattr__(name: str) -> object:
    # On first use, so that a small job does not pay for numba and xarray.
    if name not in __all__:
        raise AttributeError(f"module 'orbitlife' has no attribute {name!r}")
    light = _import_module("orbitlife._forecast.request")
    return getattr(light if hasattr(light, name) else _import_module("orbitlife._api"), name)


def __dir__() -> list[str]:
    return __all__
