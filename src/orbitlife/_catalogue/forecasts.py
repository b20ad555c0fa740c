"""A shard's rows of catalogue.csv: each object's forecast, with its labels and the network's β."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._ballistic.own_history import quality
from orbitlife._ballistic.thrust import MOST_SPACECRAFT_BETA_M2_KG
from orbitlife._elements.sets import by_object
from orbitlife._errors import InputError
from orbitlife._files.tables import write_csv
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.sources import default_as_of_mjd
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.results.rows import FIELDS, Prediction
from orbitlife._forecast.state.from_history import screened_state
from orbitlife._forecast.state.initial_state import InitialState, noted
from orbitlife._forecast.state.screening import MOST_LAST_OUTLIERS
from orbitlife._formats.datasets import weather_in
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, format_time, to_mjd

_SETS_AFTER_DECAY_DAYS = 30.0  # sets can be issued after the end; later ones mean that the listing is wrong
_TRANSFER_MEMBERS = 16  # of an orbit that cannot be retimed, where one costs as much as a low ensemble
_MOST_BETA_FACTOR = 2.0  # between the network's β and the forecast's, which weigh the years differently
_QUANTILES = {"early_mjd": 0.05, "median_mjd": 0.5, "late_mjd": 0.95}
_COLUMNS = {key: kind for key, kind in FIELDS.items() if key not in ("norad_id", "name")}
_COUNTS = ("sets", "outliers")


def run_environment(
    weather: xr.Dataset, calibration: Calibration | None, options: Mapping[str, Any]
) -> Environment:
    """Return the environment as of a run's last set, from its stored weather."""
    record = weather_in(weather)
    as_of_mjd = default_as_of_mjd(float(weather.last_set_mjd), record)
    return Environment(record, calibration, as_of_mjd, Options(**options), dated_by_sets=True)


def forecast_rows(
    objects: pd.DataFrame,
    designators: Mapping[int, str],
    sets: Records,
    links: Records,
    environment: Environment,
) -> pd.DataFrame:
    """Return the forecast of each of `objects`. `designators` are those of the whole catalogue."""
    launches = defaultdict(list)
    for norad_id, designator in designators.items():
        launches[designator.rstrip("ABCDEFGHJKLMNPQRSTUVWXYZ")].append(norad_id)
    siblings = {key: mates for launch, mates in launches.items() if launch for key in mates}
    own_sets, own_links = by_object(sets), by_object(links)
    rows = [
        _row(key, own_sets.get(key), own_links.get(key), siblings.get(key, ()), kind, decay_mjd, environment)
        for key, kind, decay_mjd in zip(objects.index, objects.object_type, objects.decay_mjd, strict=True)
    ]
    columns = {
        key: np.array([row.get(key) for row in rows], float)
        if kind in (int, float)
        else np.array([row[key] or "" for row in rows], str)
        for key, kind in (_COLUMNS | dict.fromkeys(_QUANTILES, float)).items()
    }
    return pd.DataFrame(columns, objects.index)


def _row(
    norad_id: int,
    sets: Records | None,
    links: Records | None,
    siblings: Sequence[int],
    object_type: str,
    decay_mjd: float,
    environment: Environment,
) -> dict[str, object]:
    listed = np.floor(decay_mjd) <= environment.as_of_mjd
    later = np.zeros(0, bool) if sets is None else to_mjd(sets["epoch"]) >= decay_mjd + _SETS_AFTER_DECAY_DAYS
    # A few sets among many are misdated, or another object's.
    if listed and later.sum() <= min(MOST_LAST_OUTLIERS, len(later) // 2):
        with np.errstate(all="ignore"):
            start = None if sets is None else MeanElements.from_sets(sets[~later][-1])
        state = InitialState("reentered", ("the date is the SATCAT's",), start)
        if later.any():
            state = noted(state, f"{later.sum()} set(s) dated over a month after it left out")
        row = Prediction(norad_id, None, state, None).row(environment)
        return row | {"kind": "record", "reentry": format_time(decay_mjd), "outliers": None}

    def find_state() -> InitialState:
        note = f"the SATCAT lists a re-entry on {format_date(decay_mjd)}, but sets go on" if listed else None
        return noted(
            screened_state(sets, environment, links, siblings=siblings, object_type=object_type), note
        )

    prediction = predicted(norad_id, None, find_state, environment, members_in_full=_TRANSFER_MEMBERS)
    if (lifetimes := prediction.lifetimes) is None:
        return prediction.row(environment)
    return prediction.row(environment) | {
        key: lifetimes.quantile_mjd(share) for key, share in _QUANTILES.items()
    }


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
    added = ["forecast_beta_m2_kg", "sets", "source", "object_type", "last_set"]
    return rows[["name", "designator", *_COLUMNS, *added, *_QUANTILES]]


def _add_network_betas(rows: pd.DataFrame, calibration: Calibration) -> None:
    """Put the network's β in the place of the forecast's, unless the two are of different states."""
    fitted = pd.DataFrame(calibration.objects).set_index("norad_id").reindex(rows.index)
    apart = abs(np.log(fitted.beta_m2_kg / rows.forecast_beta_m2_kg)) > np.log(_MOST_BETA_FACTOR)
    # The network takes a slow descent under thrust for the fall of foil.
    apart |= (
        (fitted.beta_m2_kg > MOST_SPACECRAFT_BETA_M2_KG)
        & rows.forecast_beta_m2_kg.isna()
        & (rows.status == "manoeuvring")
    )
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


def require_some_forecast(rows: pd.DataFrame) -> None:
    """Raise if objects failed and none was flown: such a fault is the run's, and no object's."""
    failed, tried = rows[rows.status == "failed"], rows[rows.kind != "record"]
    if len(failed) >= min(2, max(len(tried), 1)) and rows.median_mjd.isna().all():
        raise InputError(
            f"{len(failed):,} of {len(tried):,} objects failed; the first: {failed.note.iloc[0]}"
        )


def write_catalogue(rows: pd.DataFrame, path: Path) -> None:
    columns = {name: column for name, column in rows.reset_index().items() if not str(name).endswith("_mjd")}
    cells = [_cells(str(name), column) for name, column in columns.items()]
    write_csv(path, list(map(str, columns)), zip(*cells, strict=True))


def _cells(name: str, column: pd.Series) -> list[object]:
    if column.dtype.kind != "f":
        return column.tolist()
    if name in _COUNTS:
        return [int(value) if value >= 0 else None for value in column.tolist()]
    return [float(f"{value:.6g}") for value in column.tolist()]
