"""Correct the thesis's spheres whose listed β disagrees with their decay, from one fit of a catalogue.

python resources/build_spheres.py SW-All.csv ELEMENTS...
"""

import sys
from pathlib import Path

import numpy as np

from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.network import fit_network
from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._elements.reader import read_elements
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.tables import read_table, write_csv
from orbitlife._formats.space_weather import merged_weather
from orbitlife._propagation.averaged.tracks import observed_inputs

THESIS = Path(__file__).with_name("spheres_thesis.csv")


def main(weather_path: str, *paths: str) -> None:
    weather, sets = merged_weather(weather_path), read_elements(paths).sets
    # The satellites that the study scores take no part.
    unscored = ~np.isin(sets["norad_id"], [satellite.norad_id for satellite in read_satellites()])
    sets = sets[unscored & linkable(sets, weather.first_mjd, weather.end_mjd)]
    intervals = cleaned_intervals(link_sets(sets, observed_inputs(Atmosphere(weather))))
    listed = {sphere.norad_id: sphere.beta_m2_kg for sphere in read_spheres(THESIS)}
    checks = {int(row["norad_id"]): row for row in fit_network(intervals, listed).spheres}

    table, rows = read_table(THESIS, ["norad_id"]), []
    for row in table:
        cells, check = {name: row.text(name) for name in table.columns}, checks[row.integer("norad_id")]
        evidence = "unchecked: its decay was not measured"
        if check["verdict"] in ("used", "disagrees"):
            shown = f"{check['ratio']:.2f} times what its decay shows"
            evidence = f"kept: it is {shown}"
        if check["verdict"] == "disagrees":
            evidence = f"corrected: the thesis's {cells['beta_m2_kg']} is {shown}"
            cells["beta_m2_kg"] = f"{check['listed_beta_m2_kg'] / check['ratio']:.3g}"
        rows.append(cells | {"evidence": evidence})
    write_csv(THESIS.with_name("spheres.csv"), list(rows[0]), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
