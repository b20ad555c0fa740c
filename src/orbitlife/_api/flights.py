"""One flight of each orbit."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from orbitlife._api.arguments import (
    Ids,
    Numbers,
    catalogue_numbers,
    checked_options,
    checked_orbit,
    is_many,
    listed,
    number,
    numbers,
    paired,
    wrong_type,
)
from orbitlife._api.elements import Source, by_norad_id, element_sets, warn_of_absent
from orbitlife._arrays import Floats
from orbitlife._checks import require_between, require_one_of
from orbitlife._constants import SECONDS_PER_DAY
from orbitlife._errors import InputError, describe_failure
from orbitlife._files.netcdf import described
from orbitlife._forecast.case import planned_elements
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.single_flight import (
    OEM_STEP_SECONDS,
    SingleFlight,
    ephemeris,
    fly_once,
    sample_times,
    start_mjd,
)
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._formats.trajectory import write_oem
from orbitlife._propagation.flight import Body
from orbitlife._propagation.propagate import Method, Start
from orbitlife._time import to_datetime64, to_mjd

_LEAST_SAMPLES = 100
_NO_ID = -1


@dataclass(frozen=True)
class _Object:
    start: Start
    norad_id: int = _NO_ID
    name: str = ""
    designator: str = ""


def propagate(
    orbit: Orbit | Iterable[Orbit] | Source,
    *,
    beta_m2_kg: Numbers,
    days: float,
    radiation_m2_kg: float = 0.0,
    method: Method = "averaged",
    step_seconds: float | None = None,
    norad_ids: Ids = (),
    oem: str | os.PathLike[str] | None = None,
    options: Options | None = None,
) -> xr.Dataset:
    """Return the trajectory of a planned orbit, or of an object from its last set, along `time`.

    Several orbits or β add the dimension `object`. The air is the plain density model, and the flight ends
    after `days` or at 120 km. `oem` names a file to write the states to, as a CCSDS OEM.
    """
    options, days = checked_options(options), number("days", days)
    radiation = number("radiation_m2_kg", radiation_m2_kg)
    require_between("days", days, 1e-4, 1e6)
    require_between("C_R·A/m", radiation, 0, 100, "m²/kg")
    require_one_of("the method", method, ("averaged", "cowell"))
    if options.calibration is not None:
        raise InputError("propagate flies the plain density model, and takes no calibration")
    step = None if step_seconds is None else number("step_seconds", step_seconds)
    items, betas = listed(orbit), numbers("beta_m2_kg", beta_m2_kg)
    for beta in betas:
        require_between("β", beta, 0, 100, "m²/kg")
    cases = paired(_objects(items, catalogue_numbers(norad_ids)), betas, "orbits")
    if oem is not None and not isinstance(oem, str | os.PathLike):
        raise wrong_type("oem", oem, "a path")
    if oem is not None and len(cases) > 1:
        raise InputError("an OEM holds one object; give one orbit and one β")

    flights: list[SingleFlight | str] = []
    for each, beta in cases:
        try:
            flights.append(fly_once(each.start, Body(beta, radiation), days, method, options))
        except Exception as error:
            if len(cases) == 1:
                raise
            flights.append(describe_failure(each.norad_id, error))
    if oem is not None and isinstance(flights[0], SingleFlight):
        only = cases[0][0]
        write_oem(
            ephemeris(flights[0], method, step or OEM_STEP_SECONDS, only.name, only.designator), Path(oem)
        )

    flown_days = max(
        (np.ptp(each.trajectory.mjd) for each in flights if isinstance(each, SingleFlight)), default=days
    )
    since_days = sample_times(
        0.0, float(flown_days), step or SECONDS_PER_DAY * min(1, flown_days / _LEAST_SAMPLES)
    )
    dataset = xr.concat(
        [_dataset(*case, flight, since_days) for case, flight in zip(cases, flights, strict=True)], "object"
    )
    dataset = dataset.assign_coords(axis=list("xyz"), elapsed_days=("step", since_days))
    dataset.attrs = {"method": method, "density_model": options.density_model, "density_correction": "none"}
    if (dataset.time == dataset.time[0]).all():
        dataset = dataset.assign_coords(time=dataset.time[0].variable).swap_dims(step="time")
    else:
        dataset = dataset.set_coords("time")
    batch = len(cases) > 1 or is_many(beta_m2_kg) or (is_many(orbit) and isinstance(items[0], Orbit))
    return by_norad_id(dataset) if batch else described(dataset.isel(object=0))


def _objects(items: list[object], ids: list[int]) -> list[_Object]:
    if any(isinstance(item, Orbit) for item in items):
        return [_Object(planned_elements(checked_orbit(item))) for item in items]
    elements = element_sets(items, ids)
    warn_of_absent(ids, elements)
    return [
        _Object(
            sets[to_mjd(sets["epoch"]) <= plausible_end_mjd(sets)][-1],
            norad_id,
            elements.names.get(norad_id, ""),
            elements.designators.get(norad_id, ""),
        )
        for norad_id, sets in elements.histories()
    ]


def _dataset(each: _Object, beta_m2_kg: float, flight: SingleFlight | str, since_days: Floats) -> xr.Dataset:
    """Return one object's variables: NaN after its re-entry, or throughout if `flight` is a reason."""
    mjd = start_mjd(each.start) + since_days
    heights_km, states_m = np.full((2, len(mjd)), np.nan), np.full((len(mjd), 6), np.nan)
    ends: list[float | None] = [None] * 4
    if isinstance(flight, SingleFlight):
        track = flight.trajectory
        flying = mjd <= track.mjd[-1] + 1e-9
        heights_km[:, flying] = [
            np.interp(mjd[flying], track.mjd, km) for km in (track.altitude_km, track.perigee_km)
        ]
        states_m[flying] = track.states_at(mjd[flying])
        ends = [track.sma_loss_km, track.reentry_days, track.reentry_mjd, flight.forecast_from_mjd]
    loss_km, reentry_days, reentry_mjd, forecast_from_mjd = np.array(ends, float)
    return xr.Dataset(
        {
            "time": ("step", to_datetime64(mjd)),
            "altitude_km": (
                "step",
                heights_km[0],
                {"long_name": "mean semi-major axis less the equatorial radius"},
            ),
            "perigee_km": ("step", heights_km[1], {"long_name": "mean perigee above the equatorial radius"}),
            "position_m": (("step", "axis"), states_m[:, :3], {"long_name": "position in GCRF"}),
            "velocity_m_s": (("step", "axis"), states_m[:, 3:], {"long_name": "velocity in GCRF"}),
            "norad_id": each.norad_id,
            "name": each.name,
            "status": "failed" if isinstance(flight, str) else "ok",
            "note": flight if isinstance(flight, str) else "",
            "beta_m2_kg": beta_m2_kg,
            "sma_loss_km": loss_km,
            "reentry_days": reentry_days,
            "reentry": to_datetime64(reentry_mjd),
            "weather_forecast_from": to_datetime64(forecast_from_mjd),
        }
    )
