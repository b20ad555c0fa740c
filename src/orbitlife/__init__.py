"""When will this satellite come down, and how sure is that?

The names in `__all__` are the public API. Every module that starts with an underscore is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from orbitlife._errors import InputError
from orbitlife._version import __version__

if _TYPE_CHECKING:
    from orbitlife._api import highest_altitude, least_area, predict
    from orbitlife._forecast.inputs.options import Options
    from orbitlife._forecast.inputs.orbit import Orbit
    from orbitlife._forecast.inputs.spacecraft import ballistic_coefficient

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


_MODULES = {
    "Options": "_forecast.inputs.options",
    "Orbit": "_forecast.inputs.orbit",
    "ballistic_coefficient": "_forecast.inputs.spacecraft",
}


def __getattr__(name: str) -> object:
    # On first use, so that a small job does not pay for numba and xarray.
    if name not in __all__:
        raise AttributeError(f"module 'orbitlife' has no attribute {name!r}")
    return getattr(_import_module(f"orbitlife.{_MODULES.get(name, '_api')}"), name)


def __dir__() -> list[str]:
    return __all__
