"""A mission's risks beside their limits, and whether a screening settles each."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._assessment.inputs.mission import Mission
from orbitlife._assessment.inputs.schema import shipped_rules
from orbitlife._assessment.risk.flux import HEIGHTS_KM, Profile, fluence, orbit_means, profile_at
from orbitlife._assessment.risk.populations import people_per_m2, shipped_population
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Phase
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._time import J2000_MJD

COLLISION_LIMIT = 1e-3  # NASA-STD-8719.14's over 10 cm, and ESSB-ST-U-007's over 1 cm
CASUALTY_LIMIT = 1e-4  # both standards'
# A risk is settled if it is this many times off its limit.
MARGIN = 2.0  # the screening's own accuracy
MARGIN_IF_ESTIMATED = 5.0  # over 1 cm without a table, where MASTER and ORDEM differ by 2 to 4 times
# Heights in km, and MASTER 8.2.3's flux over 1 cm divided by that over 10 cm, at 97.4° in February 2026.
_RATIO = (np.arange(400.0, 801.0, 50.0), [5.8, 6.1, 4.6, 7.9, 13.3, 15.6, 17.7, 15.8, 23.0])
_NOTABLE_SHARE = 0.1  # of the impacts: from outside a table's heights, or on members still up
_WIDEST_GAP_KM = 100.0  # between a table's rows; a wider one can hide a peak of debris
_COUNTED_YEARS = 100.0  # over 10 cm, by NASA-STD-8719.14
_CURVE_POINTS = 40
COLLISION_KEYS = (
    *("10cm", "10cm_with_constellations", "10cm_unavoidable", "10cm_unavoidable_with_constellations", "1cm"),
)


class Flight(NamedTuple):
    """One way that the mission can go. `starts_mjd` has a row for each phase, with each member's start."""

    chance: float
    lifetimes: Lifetimes
    phases: tuple[Phase, ...]
    starts_mjd: Floats


@dataclass(frozen=True)
class Risks:
    """`collisions` has the probability of one by each of the times `mjd`; NaN if the craft has no area.

    Its keys are `COLLISION_KEYS`. The last two times are the end of the years that count over 10 cm, and the
    horizon. `doubts` says, for the key of a standing, why its figures may be far too low.
    """

    flux_10cm: float
    mjd: Floats
    collisions: dict[str, Floats]
    population: str
    source_1cm: str
    margin_1cm: float
    casualty_area_limit_m2: float
    casualty_expectation: float
    doubts: dict[str, str]

    @property
    def standings(self) -> dict[str, str | None]:
        return self._by_figures | dict.fromkeys(self._withheld, "too_close")

    @property
    def notes(self) -> list[str]:
        causes = dict.fromkeys(self.doubts[key] for key in self._withheld)
        return [f"a collision risk is not settled, since {cause}" for cause in causes]

    @property
    def _withheld(self) -> list[str]:
        return [key for key in self.doubts if self._by_figures[key] == "well_inside"]

    @property
    def _by_figures(self) -> dict[str, str | None]:
        """Over 10 cm, a mission is inside by its highest figure, and over by its lowest."""
        large = [risk for key, curve in self.collisions.items() if key != "1cm" for risk in curve[-2:]]
        return {
            "collision_risk_10cm": _standing(large, COLLISION_LIMIT, MARGIN),
            "collision_risk_1cm": _standing([self.collisions["1cm"][-1]], COLLISION_LIMIT, self.margin_1cm),
            "casualty_risk": _standing([self.casualty_expectation], CASUALTY_LIMIT, MARGIN),
        }


def _standing(risks: list[float], limit: float, margin: float) -> str | None:
    if np.isnan(risks).any():
        return None
    return (
        "well_inside"
        if max(risks) < limit / margin
        else "over"
        if min(risks) > limit * margin
        else "too_close"
    )


def screened(mission: Mission, flights: list[Flight]) -> Risks:
    orbit, population = mission.orbit, mission.population or shipped_population()
    passive, whole = (
        profile_at(table, orbit.inclination_deg) for table in (population.passive, population.whole)
    )
    small, known = _over_1cm(passive, mission.flux_1cm)
    horizon_mjd = flights[0].lifetimes.horizon_mjd
    ends_mjd = [np.minimum(flight.lifetimes.reentry_mjd, horizon_mjd) for flight in flights]
    drawn_mjd = max(np.quantile(each, 0.95) for each in ends_mjd)
    counted_mjd = mission.epoch_mjd + _COUNTED_YEARS * DAYS_PER_YEAR
    mjd = np.append(
        np.linspace(mission.epoch_mjd, drawn_mjd, _CURVE_POINTS), [min(counted_mjd, horizon_mjd), horizon_mjd]
    )
    # ESA's limit counts from where its five years do, and here also in any drift of the disposal before that.
    first = mission.clock(shipped_rules()["esa"]).phase
    collisions: dict[str, Floats] = {}
    for flight in flights:
        areas_m2 = np.array([_cross_section_m2(phase) for phase in flight.phases])
        index = np.arange(len(areas_m2))
        adrift = np.array([*(not phase.manoeuvrable for phase in flight.phases[:-1]), True])
        exposed_m2 = areas_m2 * adrift
        late_m2 = areas_m2 * ((index >= min(first, index[-1])) | (adrift & (index >= mission.disposal)))
        profiles = [passive, whole, small, small._replace(flux=small.flux * ~known)]
        by_passive, by_whole, by_small, by_outside = _by_phase(flight, profiles, mjd)
        impacts = {
            "10cm": by_passive @ areas_m2,
            "10cm_with_constellations": by_whole @ areas_m2,
            "10cm_unavoidable": by_passive @ exposed_m2,
            "10cm_unavoidable_with_constellations": by_whole @ exposed_m2,
            "1cm": by_small @ late_m2,
            "outside": by_outside @ late_m2,
            "late_10cm": by_passive @ late_m2,
            "still_up": by_passive @ late_m2 * np.isinf(flight.lifetimes.reentry_mjd)[:, None],
        }
        for key, expected in impacts.items():
            collisions[key] = collisions.get(key, 0.0) - flight.chance * np.expm1(-expected).mean(axis=0)
    source = (
        "estimated by MASTER's ratio to the flux over 10 cm"
        if mission.flux_1cm is None
        else "the mission's table"
    )
    outside, late_10cm, still_up = (collisions.pop(key)[-1] for key in ("outside", "late_10cm", "still_up"))
    if extrapolated := outside > _NOTABLE_SHARE * collisions["1cm"][-1]:
        low_km, high_km = small.height_km[known][[0, -1]]
        source += f", extrapolated outside {low_km:,.0f} to {high_km:,.0f} km"
        if np.ptp(np.flatnonzero(known)) >= known.sum():
            source += " and across its gaps"
    doubts = {}
    if still_up > _NOTABLE_SHARE * late_10cm:
        doubts["collision_risk_1cm"] = "the craft can still be up at the horizon"
        if horizon_mjd < counted_mjd:
            doubts["collision_risk_10cm"] = doubts["collision_risk_1cm"]
    if collisions["1cm"][-1] < late_10cm:
        doubts["collision_risk_1cm"] = "the flux over 1 cm is below that over 10 cm: check the table's unit"
    if orbit.perigee_km > HEIGHTS_KM[-1]:
        cause = f"the population is known only up to {HEIGHTS_KM[-1]:,.0f} km"
        doubts = dict.fromkeys(["collision_risk_10cm", "collision_risk_1cm"], cause)
    people = sum(
        flight.chance
        * people_per_m2(orbit.inclination_deg, 2000 + (end_mjd - J2000_MJD) / DAYS_PER_YEAR).mean()
        for flight, end_mjd in zip(flights, ends_mjd, strict=True)
    )
    return Risks(
        flux_10cm=orbit_means([passive], np.array(orbit.perigee_km), np.array(orbit.apogee_km)).item(),
        mjd=mjd,
        collisions=collisions,
        population=population.label,
        source_1cm=source,
        margin_1cm=MARGIN_IF_ESTIMATED if mission.flux_1cm is None or extrapolated else MARGIN,
        casualty_area_limit_m2=CASUALTY_LIMIT / people,
        casualty_expectation=np.nan
        if mission.casualty_area_m2 is None
        else people * mission.casualty_area_m2,
        doubts=doubts,
    )


def _over_1cm(large: Profile, given: Profile | None) -> tuple[Profile, Flags]:
    """Return the flux over 1 cm, and at which of its heights it is known. Elsewhere it follows `large`."""
    known_km = _RATIO[0] if given is None else given.height_km
    heights_km = np.union1d(HEIGHTS_KM, known_km)
    gaps_km = np.diff(known_km, prepend=-np.inf, append=np.inf)[np.searchsorted(known_km, heights_km)]
    known = np.isin(heights_km, known_km) | (gaps_km <= _WIDEST_GAP_KM)
    flux = np.interp(heights_km, *large) * np.interp(heights_km, *_RATIO)
    if given is not None:
        flux *= np.interp(
            heights_km, known_km, given.flux / np.maximum(np.interp(known_km, heights_km, flux), 1e-30)
        )
        flux[known] = np.interp(heights_km[known], *given)
    return Profile(heights_km, flux), known


def _by_phase(flight: Flight, profiles: list[Profile], mjd: Floats) -> Floats:
    """Return the impacts on 1 m² by profile, member, time and phase."""
    tracks = flight.lifetimes.tracks
    assert tracks is not None
    edges_mjd = np.vstack([flight.starts_mjd, np.full(len(tracks.mjd), np.inf)]).T
    times_mjd = np.minimum(mjd[:, None], edges_mjd[:, None])
    # The members' times are laid end to end, so that one interpolation serves them all.
    offsets_days = np.arange(len(tracks.mjd))[:, None] * (np.ptp(tracks.mjd) + 1)
    asked = np.clip(times_mjd, tracks.mjd[:, :1, None], tracks.mjd[:, -1:, None]) + offsets_days[:, None]
    laid_out = (tracks.mjd + offsets_days).ravel()
    return np.diff([np.interp(asked, laid_out, each.ravel()) for each in fluence(tracks, profiles)])


def _cross_section_m2(phase: Phase) -> float:
    """Impacts come from all sides, so no attitude makes it less than the tumbling one."""
    if (craft := phase.spacecraft) is None:
        return np.nan if phase.mass_kg is None else phase.beta_m2_kg * phase.mass_kg / DEFAULT_CD
    return max(craft.mean_area_m2, replace(craft, attitude="tumbling").mean_area_m2)
