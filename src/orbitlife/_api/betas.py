"""β against time."""

from dataclasses import replace

import numpy as np
import xarray as xr

from orbitlife._api.arguments import Ids, catalogue_numbers, checked_options
from orbitlife._api.elements import Source, by_norad_id, element_sets, warn_of_absent
from orbitlife._errors import InputError
from orbitlife._forecast.environment.sources import environment_for
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.state.beta_series import beta_series
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._time import to_datetime64, to_mjd


def beta_history(source: Source, *, norad_ids: Ids = (), options: Options | None = None) -> xr.Dataset:
    """Return each object's β in every interval of free fall, along `time`, the interval's middle.

    It is the fall over the drag of the corrected air, so the air's remaining error shows in it. A powered
    phase, or an object without any interval, has a row with no β and a `status` that says why.
    """
    options, ids = checked_options(options), catalogue_numbers(norad_ids)
    elements = element_sets(source, ids)
    warn_of_absent(ids, elements)
    histories = [sets for _, sets in elements.histories()]
    environment = environment_for(replace(options, members=1), max(map(plausible_end_mjd, histories)))
    known = [own for sets in histories if len(own := sets[to_mjd(sets["epoch"]) <= environment.as_of_mjd])]
    if not known:
        raise InputError(f"the as-of date is {options.as_of}, before the first set")
    rows = np.concatenate([beta_series(sets, environment) for sets in known])
    # A powered phase's middle can lie before an earlier interval's, and a slice needs its times in order.
    rows = rows[np.argsort(rows["start_mjd"] + rows["end_mjd"], kind="stable")]
    dataset = xr.Dataset(
        {
            **{
                name: ("time", rows[name])
                for name in ("beta_m2_kg", "beta_sd_m2_kg", "altitude_km", "status")
            },
            **{name: ("time", to_datetime64(rows[f"{name}_mjd"])) for name in ("start", "end")},
        },
        {
            "time": to_datetime64((rows["start_mjd"] + rows["end_mjd"]) / 2),
            "norad_id": ("time", rows["norad_id"]),
        },
        {
            "density_model": options.density_model,
            "density_correction": environment.options.density_correction,
        },
    )
    return by_norad_id(dataset)
