"""calibration.nc."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from orbitlife._ballistic.calibration import FITTED_DTYPE, Calibration
from orbitlife._ballistic.spheres import SPHERE_DTYPE
from orbitlife._environment.correction import DensityCorrection
from orbitlife._errors import InputError
from orbitlife._files.netcdf import array_dataset, array_in, combined, read_netcdf, write_netcdf


def write_calibration(
    calibration: Calibration, path: Path, settings: Mapping[str, Any] | None = None, simulated: bool = False
) -> None:
    correction, grid = calibration.correction, ("time", "altitude_km")
    field = xr.Dataset(
        {
            "ln_correction": (grid, correction.ln_factor),
            "ln_correction_sd": (grid, calibration.correction_sd),
            "plane_weight": (("season_term", "plane_term"), correction.plane),
            "ln_scale": calibration.ln_scale,
        },
        {"time": correction.mjd, "altitude_km": correction.altitude_km},
    )
    field["ln_correction"].attrs["long_name"] = "ln(true density / model density)"
    field["ln_correction_sd"].attrs["long_name"] = "standard deviation of ln_correction"
    field["ln_scale"].attrs["long_name"] = "mean ln_correction by the spheres; NaN without"
    field["time"].attrs["units"] = "days since 1858-11-17 00:00:00"
    dataset = combined(
        field, array_dataset(calibration.objects, "object"), array_dataset(calibration.spheres, "sphere")
    )
    without_spheres = "climatology" if calibration.on_climatology else "model"
    scale = "spheres" if np.isfinite(calibration.ln_scale) else without_spheres
    source = "simulated element sets" if simulated else "element sets"
    title = "Ballistic coefficients, and a correction to the density model"
    dataset.attrs.update(title=title, density_model=calibration.density_model, scale=scale, source=source)
    write_netcdf(dataset, path, settings)


def read_calibration(path: str | Path) -> Calibration:
    dataset = read_netcdf(Path(path), users=True)
    if "ln_correction" not in dataset:
        raise InputError("not a calibration; expected the calibration.nc of `orbitlife run catalogue`", path)
    mjd = dataset["time"].values
    correction = DensityCorrection(
        float(mjd[0]),
        float(mjd[1] - mjd[0]),
        dataset["altitude_km"].values,
        dataset["ln_correction"].values,
        dataset["plane_weight"].values,
    )
    return Calibration(
        correction,
        dataset["ln_correction_sd"].values,
        array_in(dataset, "object", FITTED_DTYPE),
        array_in(dataset, "sphere", SPHERE_DTYPE),
        float(dataset["ln_scale"]),
        dataset.attrs["density_model"],
        dataset.attrs.get("scale") == "climatology",
    )
