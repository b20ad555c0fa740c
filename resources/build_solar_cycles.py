"""Measure the solar cycles that ship, and the law from sunspots to flux.

python resources/build_solar_cycles.py SN_m_tot_V2.0.csv
"""

import json
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np

from orbitlife._formats.solar_cycles import CYCLES_NAME, read_sunspots
from orbitlife._formats.space_weather import shipped_weather
from orbitlife._sun.activity import flux_at_1_au_sfu
from orbitlife._sun.cycles import CYCLE_DTYPE, CycleRecord, FluxLaw, measure_cycles
from orbitlife._time import parse_time

# The law sees no year that a hindcast is scored on.
LAW_YEARS = parse_time("1958-01-01"), parse_time("2003-01-01")


def write_cycles(record: CycleRecord, path: Path) -> None:
    rows = [
        json.dumps({name: np.round(cycle[name], 2).tolist() for name in CYCLE_DTYPE.names or ()})
        for cycle in record.cycles
    ]
    law = json.dumps({name: round(value, 4) for name, value in asdict(record.law).items()})
    path.write_text(f'{{"flux_law": {law},\n"cycles": [\n' + ",\n".join(rows) + "\n]}\n", "utf-8")


def main(path: str) -> None:
    mjd, sunspots = read_sunspots(path)
    weather, used = shipped_weather(), (mjd > LAW_YEARS[0]) & (mjd < LAW_YEARS[1])
    days = mjd[used].astype(int)[:, None] + np.arange(-15, 15) - weather.first_mjd
    flux_sfu = flux_at_1_au_sfu(weather)[days].reshape(-1, 90).mean(axis=1)
    law = FluxLaw.fitted(np.sqrt(sunspots[used].reshape(-1, 3).mean(axis=1)), flux_sfu)
    cycles = measure_cycles(mjd, sunspots)
    write_cycles(CycleRecord(cycles, law), Path(__file__).with_name(CYCLES_NAME))
    print(f"{len(cycles)} cycles; {law}")


if __name__ == "__main__":
    main(*sys.argv[1:])
