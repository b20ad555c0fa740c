"""Re-entries from transfer and Molniya orbits, replayed from 180 days and from two years ahead.

python benchmarks/transfer_hindcast.py FOLDER SATCAT [--weather observed|forecast] [--cases FILE]

The cases are those of `orbitlife hindcast`, less the orbits that were already round. This script adds two
things. It splits the launches in two: the fit's choices were made on the development half. And it scores
apart the objects that were followed to their listed day, since many others were lost and written off.
"""

import argparse
import csv
import zlib
from pathlib import Path

import numpy as np

from orbitlife._elements.reader import read_elements
from orbitlife._forecast.futures.skies import Assumptions
from orbitlife._forecast.state.from_history import known_sets
from orbitlife._forecast.state.transfer import is_transfer
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._hindcast.replay import Case, replay
from orbitlife._hindcast.satcat import read_satcat
from orbitlife._hindcast.scores import case_row, score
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


def print_scores(title: str, cases: list[Case]) -> None:
    for row in score(cases):
        figures = " | ".join(f"{row[name]:.{int(name.startswith('median'))}f}" for name in FIGURES)
        print(f"| {title} | {row['lead_days']:.0f} | {figures} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("satcat", type=Path)
    parser.add_argument("--weather", choices=("observed", "forecast"), default="observed")
    parser.add_argument("--members", type=int, default=128)
    parser.add_argument("--cases", type=Path)
    arguments = parser.parse_args()

    elements, entries = read_elements([arguments.folder]), read_satcat(arguments.satcat)
    histories = dict(elements.histories())
    decays_mjd = {key: entries[key].decay_mjd for key in histories if key in entries}
    assumptions = Assumptions(members=arguments.members, horizon_years=25)
    replayed = [
        case
        for case in replay(
            elements,
            decays_mjd,
            read_space_weather(),
            LEADS_DAYS,
            ["own_history"],
            [arguments.weather],
            assumptions,
        )
        if is_transfer(known_sets(histories[case.norad_id], case.start_mjd))
    ]
    followed = {
        key
        for key, sets in histories.items()
        if abs(decays_mjd.get(key, np.inf) - to_mjd(sets["epoch"][-1])) <= FOLLOWED_WITHIN_DAYS
    }
    print(
        "| Objects | Launches | Days ahead | Cases | No answer | Median error (%) | Within 20 % (%) "
        "| In the 90 % interval (%) | Its width (%) |\n|---|---|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name, chosen in (("followed", followed), ("all", set(histories))):
        for part in ("held out", "development", "both"):
            print_scores(
                f"{name} | {part}",
                [
                    case
                    for case in replayed
                    if case.norad_id in chosen and part in (half(entries[case.norad_id].launch), "both")
                ],
            )
    if arguments.cases:
        rows = [
            case_row(case)
            | {"half": half(entries[case.norad_id].launch), "followed": case.norad_id in followed}
            for case in replayed
        ]
        with arguments.cases.open("w", newline="") as stream:
            writer = csv.DictWriter(stream, rows[0])
            writer.writeheader()
            writer.writerows(rows)
