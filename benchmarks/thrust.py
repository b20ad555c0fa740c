"""How often thrust is taken for free fall, and free fall for thrust, in windows of real histories.

    python benchmarks/thrust.py --starlink DIR --passive DIR DIR --satcat FILE --space-weather FILE

A Starlink's window is labelled by its heights alone. Passive objects are the SATCAT's debris and rocket
bodies, and the study's CubeSats. The last lines count the windows of ordinary satellites in high orbits
that get a near date from a β that only foil has. No forecast is told the object's type.
"""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from orbitlife import Options
from orbitlife._arrays import Records
from orbitlife._ballistic.thrust import MOST_SPACECRAFT_BETA_M2_KG
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._elements.reader import read_elements
from orbitlife._files.tables import read_table
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.pipeline import predicted
from orbitlife._forecast.state.from_history import screened_state
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import to_mjd

WINDOWS_DAYS = (14, 30, 100)
LEAST_SETS, LEAST_COVER = 4, 0.7
# Held: the ends agree, and four sets in five lie in a narrow band. Free fall at these heights is faster.
HELD_NET_KM, HELD_BAND_KM = 0.3, 1.0
# Above this height no Starlink's drag gives this fall, whatever its attitude.
LOWERING_ABOVE_KM, LOWERING_KM_DAY, RAISING_KM = 450.0, 0.8, 3.0
HIGH_WINDOWS_DAYS = (20, 45, 120)
HIGH_ABOVE_KM, ORDINARY_ABOVE_KG, NEAR_YEARS = 750.0, 50.0, 40
FOIL = re.compile("sail|balloon|inflat", re.IGNORECASE)  # in the SATCAT's name or shape
CUBESATS = Path(__file__).parents[1] / "resources/cubesats.csv"
COLUMNS = ("powered", "doubted", "free fall", "over 25 y", "failed")


def windows(sets: Records, days: float) -> Iterator[Records]:
    """Windows that do not overlap and are mostly covered by sets."""
    mjd, first = to_mjd(sets["epoch"]), 0
    while first < len(sets):
        end = int(np.searchsorted(mjd, mjd[first] + days, side="right"))
        filled = end - first >= LEAST_SETS and mjd[end - 1] - mjd[first] >= LEAST_COVER * days
        if filled:
            yield sets[first:end]
        first = end if filled else first + 1


def starlink_label(sets: Records) -> str | None:
    orbits = MeanElements.from_sets(sets)
    km, mjd, few = np.asarray(orbits.altitude_km), np.asarray(orbits.mjd), max(len(sets) // 5, 2)
    net_km = np.median(km[-few:]) - np.median(km[:few])
    if abs(net_km) < HELD_NET_KM and np.ptp(np.percentile(km, [10, 90])) < HELD_BAND_KM:
        return "Starlink, holding"
    if net_km > RAISING_KM:
        return "Starlink, raising"
    high = km > LOWERING_ABOVE_KM
    if high.any() and km[0] - max(km[-1], LOWERING_ABOVE_KM) > LOWERING_KM_DAY * (mjd[-1] - mjd[0]):
        return "Starlink, lowering"
    return None


def outcomes(sets: Records, environment: Environment, fly: bool) -> list[str]:
    """The columns in which a window counts."""
    find = partial(screened_state, sets, environment)
    prediction = predicted(None, None, find, environment) if fly else None
    state = find() if prediction is None else prediction.state
    if len(state.powered_mjd):
        found = ["powered"]
    else:
        found = [{"high_drag": "doubted", "failed": "failed"}.get(state.status, "free fall")]
    if prediction is not None and (lifetimes := prediction.lifetimes) is not None:
        found += ["over 25 y"] * (lifetimes.quantile_mjd(0.5) - lifetimes.start_mjd > 25 * DAYS_PER_YEAR)
    return found


def near_date_from_foil(sets: Records, environment: Environment) -> bool:
    state = screened_state(sets, environment)
    if not state.beta.m2_kg > MOST_SPACECRAFT_BETA_M2_KG:
        return False
    lifetimes = predicted(None, None, lambda: state, environment).lifetimes
    return (
        lifetimes is not None
        and lifetimes.quantile_mjd(0.5) - lifetimes.start_mjd < NEAR_YEARS * DAYS_PER_YEAR
    )


def print_high_windows(paths: list[str], satcat: str, environment: Environment) -> None:
    ordinary = {
        row.integer("norad_cat_id"): int(row.text("object_id")[5:8])
        for row in read_table(
            satcat, ["norad_cat_id", "object_id", "object_name", "object_type", "mass_kg", "shape"]
        )
        if row.text("object_type") == "PAYLOAD"
        and float(row.text("mass_kg") or 0) > ORDINARY_ABOVE_KG
        and not FOIL.search(row.text("object_name") + row.text("shape"))
    }
    near: dict[str, list[bool]] = defaultdict(list)
    for norad_id, sets in read_elements(paths, list(ordinary)).histories():
        high = sets[MeanElements.from_sets(sets).perigee_km > HIGH_ABOVE_KM]
        near["odd" if ordinary[norad_id] % 2 else "even"] += [
            near_date_from_foil(window, environment)
            for days in HIGH_WINDOWS_DAYS
            for window in windows(high, days)
        ]
    for launches, found in sorted(near.items()):
        print(f"High satellites, {launches} launches: {sum(found)} of {len(found)} get a near date as foil")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--starlink", required=True)
    parser.add_argument("--passive", required=True, nargs="+")
    parser.add_argument("--satcat", required=True)
    parser.add_argument("--space-weather", required=True)
    parser.add_argument("--launches", choices=("odd", "even"), default="odd", help="even ones set the limits")
    parser.add_argument("--windows", type=int, default=8, help="at most so many of each object and length")
    asked = parser.parse_args()

    record, random = read_space_weather(asked.space_weather), np.random.default_rng(0)
    environment = Environment(
        record, None, record.end_mjd, Options(weather="observed", members=10, horizon_years=30)
    )
    kinds = {"DEBRIS": "debris", "ROCKET BODY": "rocket bodies"}
    satcat = read_table(asked.satcat, ["norad_cat_id", "object_type"])
    passive = {row.integer("norad_cat_id"): kinds.get(row.text("object_type")) for row in satcat}
    passive |= {row.integer("norad_id"): "CubeSats" for row in read_table(CUBESATS, ["norad_id"])}

    counts: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for starlink, paths in ((True, [asked.starlink]), (False, asked.passive)):
        elements = read_elements(
            paths, None if starlink else [key for key in passive if key and passive[key]]
        )
        for norad_id, sets in elements.histories():
            launch = int(elements.designators.get(norad_id, "0000-000")[5:8])
            if launch % 2 != (asked.launches == "odd"):
                continue
            for days in WINDOWS_DAYS:
                cut = list(windows(sets, days))
                for window in (cut[index] for index in random.permutation(len(cut))[: asked.windows]):
                    if label := starlink_label(window) if starlink else passive[norad_id]:
                        counts[label, days].update(["all", *outcomes(window, environment, fly=starlink)])

    print(f"{'':20}{'days':>5}{'windows':>9}" + "".join(f"{column:>11}" for column in COLUMNS))
    for (label, days), count in sorted(counts.items()):
        shares = "".join(f"{count[column] / count['all']:11.1%}" for column in COLUMNS)
        print(f"{label:20}{days:5}{count['all']:9}{shares}")
    longer = Options(weather="observed", members=10, horizon_years=NEAR_YEARS)
    print_high_windows(asked.passive, asked.satcat, Environment(record, None, record.end_mjd, longer))


if __name__ == "__main__":
    main()
