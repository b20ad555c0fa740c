"""The objects in orbit and the people below: the shipped tables, and a user's own."""

import re
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._assessment.risk.flux import HEIGHTS_KM, Profile, flux_table, latitude_shares
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._errors import InputError
from orbitlife._files.containers import file_state
from orbitlife._files.tables import read_table
from orbitlife._locations import resource
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, to_mjd

FLUX_NAME = "collision_flux.npz"
PEOPLE_NAME = "people_by_latitude.csv"
CONSTELLATIONS = re.compile(r"(starlink|oneweb|kuiper|qianfan)(?!.*\bdeb\b)", re.I)  # these avoid collisions

_CURRENT_DAYS = 45.0  # an object with no set since then is down, or lost
# A list with less than this share of the shipped flux above that height lacks the debris, and hides the risk.
_LEAST_DEBRIS_SHARE = 0.5
_DEBRIS_ABOVE_KM = 650.0
_FLUX_NAMES = ("flux", "flux_m2_year", "flux_(1/m2/yr)", "flux_(1/m2/year)", "flux_(1/m²/year)")
# Years, and billions of people: the medium variant of the UN's World Population Prospects 2024.
_WORLD = (
    [2000, 2010, 2020, 2030, 2040, 2050, 2060, 2080, 2100],
    [6.2, 7.0, 7.9, 8.6, 9.2, 9.7, 10.0, 10.3, 10.2],
)


class Population(NamedTuple):
    """Two `flux_table`s: of the objects outside the constellations that manoeuvre, and of all."""

    passive: Floats
    whole: Floats
    label: str

    @classmethod
    def of(cls, orbits: tuple[Floats, Floats, Floats], in_constellation: Flags, label: str) -> "Population":
        """`orbits` are the perigees, apogees and inclinations."""
        return cls(flux_table(*(each[~in_constellation] for each in orbits)), flux_table(*orbits), label)


@cache
def shipped_population() -> Population:
    with np.load(resource(FLUX_NAME)) as stored:
        return Population(stored["passive"], stored["whole"], str(stored["label"]))


def read_population(path: Path) -> Population:
    """Return that of the latest sets in a file or a folder. Constellations are known by their names."""
    return _population(path, file_state(path))


@lru_cache(maxsize=1)
def _population(path: Path, _state: str) -> Population:
    from orbitlife._elements.reader import read_elements

    elements = read_elements([path])
    last = elements.sets[np.flatnonzero(np.diff(elements.sets["norad_id"], append=-1))]
    # A few sets may be misdated.
    now_mjd = float(np.quantile(to_mjd(last["epoch"]), 0.99)) if len(last) else 0.0
    last = last[to_mjd(last["epoch"]) > now_mjd - _CURRENT_DAYS]
    orbit = MeanElements.as_listed(last)
    orbits = np.array([orbit.perigee_km, 2 * orbit.altitude_km - orbit.perigee_km, last["inclination_deg"]])
    named = [bool(CONSTELLATIONS.match(elements.names.get(key, ""))) for key in last["norad_id"].tolist()]
    label = f"{len(last):,} objects of {format_date(now_mjd)}"
    if not any(elements.names.values()):
        label += ", without names, so that no constellation is left out"
    made = Population.of(tuple(orbits), np.array(named, bool), label)
    own, shipped = (
        each.passive[HEIGHTS_KM > _DEBRIS_ABOVE_KM].sum() for each in (made, shipped_population())
    )
    if own < _LEAST_DEBRIS_SHARE * shipped:
        raise InputError(
            f"its {len(last):,} current objects give {own / shipped:.0%} of the known flux above "
            f"{_DEBRIS_ABOVE_KM:.0f} km; expected the whole catalogue, with its debris",
            path,
        )
    return made


def read_profile(path: Path) -> Profile:
    """Return a user's flux over 1 cm, by height."""
    column, rows = "flux_over_1cm_m2_year", {}
    aliases = dict.fromkeys(_FLUX_NAMES, column) | {"altitude_(km)": "altitude_km"}
    for row in read_table(path, ["altitude_km", column], aliases):
        height_km, flux = row.number("altitude_km"), row.number(column)
        if height_km is None or flux is None or not (0 <= flux < 1 and 100 <= height_km <= 40_000):
            raise row.error(
                "expected a height of 100 to 40,000 km, and a flux between 0 and 1 per m² and year"
            )
        if height_km in rows:
            raise row.error(f"{height_km:g} km is listed twice")
        rows[height_km] = flux
    if not rows:
        raise InputError("has no rows", path)
    return Profile(*np.array(sorted(rows.items())).T)


def people_per_m2(inclination_deg: float, year: Floats) -> Floats:
    """Return the mean density of people where an uncontrolled fall from such an orbit may end."""
    south_deg, north_deg, shares = _people()
    edges_rad = np.radians(np.append(south_deg, north_deg[-1]))
    band_m2 = 2 * np.pi * EARTH_RADIUS_M**2 * np.diff(np.sin(edges_rad))
    under = latitude_shares(np.radians(inclination_deg), edges_rad) @ (shares / band_m2)
    return under * 1e9 * np.interp(year, *_WORLD)


@cache
def _people() -> Floats:
    return np.loadtxt(resource(PEOPLE_NAME), delimiter=",", skiprows=1).T
