"""A batch of forecasts as an xarray dataset."""

import numpy as np
import xarray as xr

from orbitlife._arrays import Floats
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.input_warnings import warn
from orbitlife._forecast.results.rows import BATCH_FIELDS, Batch
from orbitlife._time import to_datetime64
from orbitlife._version import __version__

FAN_QUANTILES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_FAN_STEPS = 200
# As xarray does with a source's name, so that the same numbers from another file give an identical dataset.
_FILE_FIELDS = ("space_weather", "calibration", "outlook", "space_weather_sources")
_UNKNOWN = {int: -1, str: "", float: np.nan, np.datetime64: "NaT"}


def fan_end_mjd(lifetimes: Lifetimes) -> float:
    """Return when nearly all members are down, or else the horizon."""
    return min(lifetimes.quantile_mjd(0.97), lifetimes.horizon_mjd)


def fan(lifetimes: Lifetimes) -> tuple[Floats, Floats]:
    """Return times from the start to the fan's end, and the altitude's quantiles at each."""
    mjd = np.linspace(lifetimes.start_mjd, fan_end_mjd(lifetimes), _FAN_STEPS)
    return mjd, lifetimes.height_quantiles_km(mjd, FAN_QUANTILES)


def column(values: list[object], kind: type) -> np.ndarray:
    """Return one field of some rows as an array, with NaN, NaT, −1 or empty text for None."""
    values = [_UNKNOWN[kind] if value is None else value for value in values]
    if kind is np.datetime64:
        return np.array([str(value).rstrip("Z") for value in values], "M8[s]")
    return np.array(values, kind)


def to_dataset(batch: Batch, rows: list[dict[str, object]]) -> xr.Dataset:
    """`rows` are the batch's own, with any comparison added."""
    count = len(batch.predictions)
    dataset = xr.Dataset(attrs={"orbitlife_version": __version__}, coords={"quantile": FAN_QUANTILES})
    warn(batch.cautions())
    for name in rows[0]:
        # What was added on request is a time, except for the shift.
        kind = BATCH_FIELDS.get(name, float if name == "shift_days" else np.datetime64)
        if name in _FILE_FIELDS:
            dataset.encoding[name] = rows[0][name]
        else:
            dataset[name] = "object", column([row[name] for row in rows], kind)

    dataset["beta_sd_m2_kg"].attrs["long_name"] = "β times the scale of Student's law for ln β"

    reentry_mjd = np.full((count, batch.environment.options.members), np.nan)
    fan_mjd, fan_km = (
        np.full((count, _FAN_STEPS), np.nan),
        np.full((count, len(FAN_QUANTILES), _FAN_STEPS), np.nan),
    )
    for index, prediction in enumerate(batch.predictions):
        if (lifetimes := prediction.lifetimes) is not None:
            reentry_mjd[index] = np.where(np.isfinite(lifetimes.reentry_mjd), lifetimes.reentry_mjd, np.nan)
            fan_mjd[index], fan_km[index] = fan(lifetimes)
    dataset["member_reentry"] = ("object", "member"), to_datetime64(reentry_mjd)
    dataset["fan_time"] = ("object", "step"), to_datetime64(fan_mjd)
    dataset["fan_altitude_km"] = ("object", "quantile", "step"), fan_km
    return dataset
