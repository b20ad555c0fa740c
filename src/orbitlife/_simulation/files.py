"""A simulated catalogue as the files that a user would bring, and its truth."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from orbitlife._elements.tle_writer import format_tle
from orbitlife._files.atomic import replacing
from orbitlife._files.netcdf import write_netcdf
from orbitlife._files.tables import write_csv
from orbitlife._simulation.catalogue import SimulatedCatalogue


def write_inputs(catalogue: SimulatedCatalogue, elements: Path, spheres: Path, satellites: Path) -> None:
    names, truth = catalogue.elements.names, catalogue.truth
    with replacing(elements) as scratch, scratch.open("w", encoding="utf-8") as text:
        for _, sets in catalogue.elements.histories():
            text.write(format_tle(sets, names, catalogue.elements.designators))
    known = truth[truth["sphere"]][["norad_id", "beta_m2_kg"]].tolist()
    write_csv(spheres, ["norad_id", "name", "beta_m2_kg"], [(key, names[key], beta) for key, beta in known])
    unknown = truth["norad_id"][~truth["sphere"]].tolist()
    write_csv(satellites, ["norad_id", "name"], [(key, names[key]) for key in unknown])


def write_truth(catalogue: SimulatedCatalogue, path: Path, settings: Mapping[str, Any]) -> None:
    truth, correction = catalogue.truth, catalogue.correction
    dataset = xr.Dataset(
        {name: ("object", truth[name]) for name in truth.dtype.names or ()}
        | {"ln_density_factor": (("time_mjd", "altitude_km"), correction.ln_factor)},
        {"time_mjd": correction.mjd, "altitude_km": correction.altitude_km},
        {"title": "The truth behind a simulated catalogue"},
    )
    write_netcdf(dataset, path, settings)
