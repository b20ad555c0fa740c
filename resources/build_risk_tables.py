"""Make the shipped flux over 10 cm, and the shares of people by latitude.

python resources/build_risk_tables.py ORBITS.csv.gz PEOPLE.csv "January 2025"

ORBITS has perigee_km, apogee_km, inclination_deg and kind. PEOPLE has south_edge_deg and people.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from orbitlife._assessment.risk.populations import CONSTELLATIONS, FLUX_NAME, PEOPLE_NAME, Population

BAND_DEG = 2

orbits, people = map(pd.read_csv, sys.argv[1:3])
population = Population.of(
    tuple(orbits[["perigee_km", "apogee_km", "inclination_deg"]].to_numpy(float).T),
    orbits.kind.map(CONSTELLATIONS.match).notna().to_numpy(),
    f"{len(orbits):,} catalogued objects of {sys.argv[3]}",
)
tables = {name: getattr(population, name).astype(np.float32) for name in ("passive", "whole")}
np.savez_compressed(Path(__file__).with_name(FLUX_NAME), label=population.label, **tables)

shares = people.people.groupby(people.south_edge_deg // BAND_DEG * BAND_DEG).sum() / people.people.sum()
lines = [f"{south:.0f},{south + BAND_DEG:.0f},{share:.3g}\n" for south, share in shares.items()]
Path(__file__).with_name(PEOPLE_NAME).write_text("south_deg,north_deg,share\n" + "".join(lines))
