"""A simulated catalogue of yearly sets, flown through air with a known error, and its SATCAT."""

from functools import cache

import numpy as np
from histories import atmosphere

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._elements.tle_writer import format_tle
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, parse_time

FIRST_MJD, END_MJD = parse_time("2000-01-03"), parse_time("2022-01-03")
HEIGHTS_KM = np.array([200.0, 500, 900])


def planted_ln_factor(mean_flux_sfu, altitude_km):
    """Thin at solar minimum and near 500 km, as the real air is."""
    return np.outer(
        np.interp(mean_flux_sfu, [68, 140], [1, 0.2]), np.interp(altitude_km, HEIGHTS_KM, [-0.3, -0.5, -0.1])
    )


@cache
def catalogue(count=150):
    """Return the sets, and each object's id, β and decay."""
    weather, random = atmosphere().weather, np.random.default_rng(5)
    correction = DensityCorrection(
        weather.first_mjd, 1.0, HEIGHTS_KM, planted_ln_factor(weather.mean_flux_sfu, HEIGHTS_KM)
    )
    inputs, histories, truth = tracks.observed_inputs(atmosphere(), correction), [], []
    for norad_id in range(50_000, 50_000 + count):
        beta, launch_mjd = 0.02 * np.exp(random.normal(0, 0.4)), FIRST_MJD + 365.25 * random.integers(15)
        start = MeanElements(
            launch_mjd, EARTH_RADIUS_M + random.uniform(480e3, 680e3), 0.002, *random.uniform(0.8, 1.6, 2)
        )
        rows, fell = [tracks.packed(start)], False
        while not fell and rows[-1][0] < END_MJD - 1:
            track, fell = tracks.fly_track(inputs, rows[-1], beta, 0.55 * beta, rows[-1][0] + 365.25 / 2)
            rows.append(track[-1])
        histories.append(tracks.unpacked(np.array(rows[: -1 if fell else None])).to_sets(norad_id))
        truth.append((norad_id, beta, rows[-1][0] if fell else np.inf))
    return np.concatenate(histories), truth


def save_catalogue(folder, count=150):
    sets, truth = catalogue(count)
    (folder / "snapshots.tle").write_text(format_tle(sets))
    rows = [
        f"{key},{key % 100 + 1900}-{key // 100:03}A,ROCKET BODY,"
        f"{format_date(mjd) if mjd < np.inf else ''},1000,{1000 * beta / 2.2}"
        for key, beta, mjd in truth
    ]
    header = "NORAD_CAT_ID,OBJECT_ID,OBJECT_TYPE,DECAY_DATE,MASS_KG,MEAN_AREA_M2"
    (folder / "bodies.csv").write_text("\n".join([header, *rows]))
    return folder / "snapshots.tle", folder / "bodies.csv"
