"""Re-entries from transfer and Molniya orbits, replayed from 180 days and from two years ahead.

python benchmarks/transfer_hindcast.py FOLDER SATCAT [--weather observed|forecast] [--cases FILE]

The cases are those of `orbitlife hindcast`, less the orbits that were already round. This script adds two
things. It splits the launches in two: the fit's choices were made on the development half. And it scores
apart the objects that were followed to their listed day, since many others were lost and written off.
"""

import argparse
import zlib
from pathlib import Path

import numpy as np
import pandas as pd

from orbitlife import Options
from orbitlife._elements.reader import read_elements
from orbitlife._elements.satcat import read_satcat
from orbitlife._files.tables import write_csv
from orbitlife._forecast.state.transfer import is_transfer
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._hindcast.replay import replay
from orbitlife._hindcast.scores import Outcomes
from orbitlife._hindcast.tables import case_rows, lead_scores
from orbitlife._time import to_mjd

LEADS_DAYS = (180.0, 730.0)
# Such objects are often lost in their last weeks, when the orbit changes fast.
FOLLOWED_WITHIN_DAYS = 45.0
FIGURES = (
    "objects",
    "unanswered",
    "median_error_percent",
    "within_20_percent",
    "coverage_percent",
    "width_percent",
)


def half(launch: str) -> str:
    return "held out" if zlib.crc32(launch.encode()) % 2 else "development"


def print_scores(title: str, forecasts: pd.DataFrame, outcomes: Outcomes) -> None:
    for row in lead_scores(forecasts, outcomes):
        figures = " | ".join(f"{row[name]:.{int(name.startswith('median'))}f}" for name in FIGURES)
        print(f"| {title} | {row['lead_days']:.0f} | {figures} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("satcat", type=Path)
    parser.add_argument("--weather", choices=("observed", "forecast"), default="observed")
    parser.add_argument("--members", type=int, default=Options().members)
    parser.add_argument("--cases", type=Path)
    arguments = parser.parse_args()

    elements, entries = read_elements([arguments.folder]), read_satcat(arguments.satcat)
    histories = dict(elements.histories())
    decays_mjd = {key: entries[key].decay_mjd for key in histories if key in entries}
    options = Options(members=arguments.members, horizon_years=25)
    replayed = replay(
        elements,
        decays_mjd,
        read_space_weather(),
        LEADS_DAYS,
        ["own_history"],
        [arguments.weather],
        options,
    )
    replayed = replayed.loc[
        [
            is_transfer(histories[row.norad_id][to_mjd(histories[row.norad_id]["epoch"]) <= row.start_mjd])
            for row in replayed.itertuples()
        ]
    ]
    outcomes = Outcomes(decays_mjd)
    followed = {
        key
        for key, sets in histories.items()
        if abs(decays_mjd.get(key, np.inf) - to_mjd(sets["epoch"][-1])) <= FOLLOWED_WITHIN_DAYS
    }
    replayed = replayed.assign(
        half=[half(entries[key].launch) for key in replayed.norad_id],
        followed=replayed.norad_id.isin(followed),
    )
    print(
        "| Objects | Launches | Days ahead | Cases | No answer | Median error (%) | Within 20 % (%) "
        "| In the 90 % interval (%) | Its width (%) |\n|---|---|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name, chosen in (("followed", replayed[replayed.followed]), ("all", replayed)):
        for part in ("held out", "development"):
            print_scores(f"{name} | {part}", chosen[chosen.half == part], outcomes)
        print_scores(f"{name} | both", chosen, outcomes)
    if arguments.cases:
        rows = case_rows(replayed, outcomes)
        write_csv(arguments.cases, list(rows[0]), rows)
