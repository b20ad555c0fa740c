"""The density of the air."""

from datetime import date
from typing import Any

import numpy as np
import xarray as xr

from orbitlife._api.arguments import checked_options, wrong_type
from orbitlife._arrays import Floats
from orbitlife._checks import require_between
from orbitlife._environment.atmosphere import Atmosphere, model_air
from orbitlife._errors import InputError
from orbitlife._files.netcdf import described
from orbitlife._forecast.environment.air import CorrectedAir
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.single_flight import one_weather, single_environment, warn_if_forecast
from orbitlife._propagation.averaged.tracks import observed_inputs
from orbitlife._time import to_datetime64, to_mjd

_LIMITS = {"altitude_km": (0, 2500), "latitude_deg": (-90, 90), "longitude_deg": (-360, 360)}


def density(
    time: Any, *, altitude_km: Any, latitude_deg: Any, longitude_deg: Any, options: Options | None = None
) -> xr.DataArray:
    """Return the density in kg/m³ that forecasts assume, at geodetic places.

    Plain arrays broadcast as in numpy, and DataArrays by their dimensions' names. The climatology and a
    calibration apply as `options` say. Past the recorded weather, the Sun is the ensemble's mean.
    """
    options = checked_options(options)
    given = {
        "time": time,
        "altitude_km": altitude_km,
        "latitude_deg": latitude_deg,
        "longitude_deg": longitude_deg,
    }
    places = _places({name: (value, _values(name, value)) for name, value in given.items()})
    grids = dict(zip(places, xr.broadcast(*places.values()), strict=True))
    template = grids["time"]
    mjd, height_km, latitude, longitude = (
        grid.transpose(*template.dims).values.ravel() for grid in grids.values()
    )
    environment = single_environment(options)
    weather, forecast_from_mjd = one_weather(environment, mjd.min(), mjd.max())
    weather.warn_of_flares(mjd.min(), mjd.max())
    warn_if_forecast(forecast_from_mjd, mjd.max())
    air = model_air(options.density_model, mjd, longitude, latitude, height_km, *weather.model_inputs(mjd))
    plain, model = observed_inputs(Atmosphere(weather, options.density_model)), options.density_model
    assumed = CorrectedAir(plain, model, environment.climatology, environment.calibration, anchored=False)
    corrected = air.density_kg_m3 * np.exp(assumed.expected.density_correction.at(mjd, height_km))
    found = xr.Dataset({"density_kg_m3": template.copy(data=corrected.reshape(template.shape))})
    for name, place in places.items():
        found.coords[name] = (place.dims, to_datetime64(place.values) if name == "time" else place.values)
    return described(found).density_kg_m3.assign_attrs(
        density_model=options.density_model, density_correction=environment.options.density_correction
    )


def _values(name: str, value: Any) -> Floats:
    """Return numbers, or times as MJD, within their limits."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise wrong_type(name, value, "an array with rows of one length") from None
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if name != "time":
        if array.dtype.kind not in "fiu":
            raise wrong_type(name, value, "numbers")
        for end in (array.min(), array.max()):
            require_between(name, end, *_LIMITS[name])
        return array.astype(float)
    if array.dtype.kind == "M":
        for end in (array.min(), array.max()):
            as_mjd(str(end.astype("M8[s]")), "the time")
        return np.asarray(to_mjd(array))
    moments = array.ravel().tolist()
    if not all(isinstance(moment, str | date) for moment in moments):
        raise wrong_type(name, value, "dates, datetimes or ISO 8601 text")
    return np.reshape([as_mjd(moment, "the time") for moment in moments], array.shape)


def _places(given: dict[str, tuple[Any, Floats]]) -> dict[str, xr.DataArray]:
    """Return each argument as a DataArray. A plain dimension is named after what varies along it."""
    plain = {name: values for name, (value, values) in given.items() if not isinstance(value, xr.DataArray)}
    try:
        shape = np.broadcast_shapes(*(values.shape for values in plain.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, values in plain.items() if values.ndim)
        raise InputError(
            f"the shapes do not broadcast: {shapes}; for a grid, give DataArrays with a dimension each"
        ) from None
    plain = {
        name: values.reshape((1,) * (len(shape) - values.ndim) + values.shape) if values.ndim else values
        for name, values in plain.items()
    }
    dims = []
    for axis, size in enumerate(shape):
        along = [
            name
            for name, values in plain.items()
            if values.ndim and values.shape[axis] == values.size == size
        ]
        dims.append(along[0] if along and along[0] not in dims else f"dim_{axis}")
    places = {}
    for name, (value, values) in given.items():
        if name not in plain:
            places[name] = value.copy(data=values).drop_attrs()
        else:
            own = [
                (dim, size)
                for dim, size, whole in zip(dims, plain[name].shape, shape, strict=False)
                if size == whole
            ]
            places[name] = xr.DataArray(
                values.reshape([size for _, size in own]), dims=[dim for dim, _ in own]
            )
    try:
        xr.align(*places.values(), join="exact")
    except ValueError:
        raise InputError("two arguments share a dimension, but not its length or its labels") from None
    return places
