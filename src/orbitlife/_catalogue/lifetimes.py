"""The rows of catalogue.csv: each forecast, with the object's labels and the network's β."""

import numpy as np
import pandas as pd

from orbitlife._arrays import Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._ballistic.own_history import quality
from orbitlife._forecast.results.rows import FIELDS
from orbitlife._time import format_date, format_time, to_mjd

# The two estimates weigh the years differently, which explains less than this.
_MOST_BETA_FACTOR = 2.0


def catalogue_rows(
    forecasts: pd.DataFrame, objects: pd.DataFrame, sets: Records, calibration: Calibration, simulated: bool
) -> pd.DataFrame:
    """Return the table's columns in order, and then `_mjd` columns for the record of forecasts."""
    rows = forecasts.join(objects)
    epochs_mjd = pd.Series(to_mjd(sets["epoch"])).groupby(sets["norad_id"])
    rows = rows.assign(
        forecast_beta_m2_kg=rows.beta_m2_kg,
        sets=epochs_mjd.size().reindex(rows.index, fill_value=0),
        source="simulated" if simulated else "element sets",
        last_set=epochs_mjd.last().map(format_time).reindex(rows.index, fill_value=""),
    )
    _add_network_betas(rows, calibration)
    fields = [key for key in FIELDS if key not in ("norad_id", "name")]
    added = ["forecast_beta_m2_kg", "sets", "source", "object_type", "last_set"]
    times = ["made_mjd", "run_mjd", "early_mjd", "median_mjd", "late_mjd"]
    return rows[["name", "designator", *fields, *added, *times]]


def _add_network_betas(rows: pd.DataFrame, calibration: Calibration) -> None:
    """Put the network's β in the place of the forecast's, unless the two are of different states."""
    fitted = pd.DataFrame(calibration.objects).set_index("norad_id").reindex(rows.index)
    apart = abs(np.log(fitted.beta_m2_kg / rows.forecast_beta_m2_kg)) > np.log(_MOST_BETA_FACTOR)
    for norad_id, fit in fitted[apart].iterrows():
        note = (
            f"the network finds β = {fit.beta_m2_kg:.2g} m²/kg from {format_date(fit.start_mjd)} to "
            f"{format_date(fit.end_mjd)}, which the forecast does not use"
        )
        rows.loc[norad_id, "note"] = "; ".join(filter(None, [rows.note[norad_id], note]))
    used = fitted[fitted.beta_m2_kg.notna() & ~apart]
    rows.loc[used.index, "beta_m2_kg"] = used.beta_m2_kg
    rows.loc[used.index, "beta_sd_m2_kg"] = used.beta_m2_kg * used.beta_sd
    rows.loc[used.index, "beta_source"] = "network"
    rows.loc[used.index, "quality"] = quality(used.scatter, used.intervals)
