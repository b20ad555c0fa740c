"""When will this satellite come down, and how sure is that?

The names in `__all__` are the public API. Every module that starts with an underscore is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from orbitlife._errors import InputError
from orbitlife._version import __version__

if _TYPE_CHECKING:
    from orbitlife._api.air import density
    from orbitlife._api.betas import beta_history
    from orbitlife._api.elements import read_elements
    from orbitlife._api.flights import propagate
    from orbitlife._api.forecasts import highest_altitude, least_area, predict
    from orbitlife._assessment.api import assess
    from orbitlife._forecast.inputs.input_warnings import ballistic_coefficient
    from orbitlife._forecast.inputs.options import Options
    from orbitlife._forecast.inputs.orbit import Orbit

__all__ = [
    "InputError",
    "Options",
    "Orbit",
    "__version__",
    "assess",
    "ballistic_coefficient",
    "beta_history",
    "density",
    "highest_altitude",
    "least_area",
    "predict",
    "propagate",
    "read_elements",
]

_MODULES = {
    "Options": "_forecast.inputs.options",
    "Orbit": "_forecast.inputs.orbit",
    "assess": "_assessment.api",
    "ballistic_coefficient": "_forecast.inputs.input_warnings",
    "beta_history": "_api.betas",
    "density": "_api.air",
    "highest_altitude": "_api.forecasts",
    "least_area": "_api.forecasts",
    "predict": "_api.forecasts",
    "propagate": "_api.flights",
    "read_elements": "_api.elements",
}


def __getattr__(name: str) -> object:
    # On first use, so that a small job does not pay for numba and xarray.
    if name not in __all__:
        raise AttributeError(f"module 'orbitlife' has no attribute {name!r}")
    return getattr(_import_module(f"orbitlife.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
