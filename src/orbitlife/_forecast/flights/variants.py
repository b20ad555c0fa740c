"""What each member starts with: its orbit, its β and its radiation pressure."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from orbitlife._arrays import Floats
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._forecast.flights.draws import ln_beta_errors
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, packed, with_perigee

# The spread of ln(C_R·A/m). C_R lies between 1 and 2, and the sunlit area is not the one that meets the air.
_RADIATION_SD = 0.3
# An eccentric orbit ends in weeks of passes below 130 km, where the object breaks up, its C_D falls and its
# trackers lose it. None of that is flown, so each life is stretched by a draw from Student's law with this
# scale: so many days, but no more than this share. Both are set on the listed decay days of the development
# half of benchmarks/transfer_hindcast.py.
_ENDING_SD_DAYS, _MOST_ENDING_SD, _ENDING_DEGREES_OF_FREEDOM = 14.0, 0.09, 4
_PERIGEE_STREAM, _RADIATION_STREAM, _ENDING_STREAM = 11, 12, 13


class Variants(NamedTuple):
    """A packed orbit, a β and a C_R·A/m for each member."""

    orbits: Floats
    beta_m2_kg: Floats
    radiation_m2_kg: Floats


def member_variants(subject: Subject, futures: Futures) -> Variants:
    """Return the members' starts. Sunlight is spread only for an eccentric orbit, whose perigee it moves."""
    assert subject.start is not None
    start, members = subject.start, futures.assumptions.members
    orbits = np.tile(packed(start), (members, 1))
    betas = subject.beta_m2_kg * np.exp(ln_beta_errors(subject, futures))
    radiation = np.full(members, typical_radiation_m2_kg(subject))
    if subject.perigee_sd_km > 0:
        higher_km = subject.perigee_sd_km * ndtri(_even_shares(futures, _PERIGEE_STREAM))
        orbits = with_perigee(orbits, start.perigee_km + higher_km)
        betas *= np.exp(subject.ln_beta_per_perigee_km * higher_km)
    if start.eccentricity > ECCENTRIC_ABOVE and subject.beta_sd > 0:
        radiation *= np.exp(_RADIATION_SD * ndtri(_even_shares(futures, _RADIATION_STREAM)))
    return Variants(orbits, betas, radiation)


def typical_radiation_m2_kg(subject: Subject) -> float:
    """Return the fitted C_R·A/m, or else the one that goes with the object's β."""
    fitted = np.isfinite(subject.radiation_m2_kg)
    return subject.radiation_m2_kg if fitted else RADIATION_PER_BETA * subject.beta_m2_kg


def ending_draws(futures: Futures) -> Floats:
    """Return a draw for each member, for `ending_stretch`."""
    return stdtrit(_ENDING_DEGREES_OF_FREEDOM, _even_shares(futures, _ENDING_STREAM))


def ending_stretch(life_days: float, draw: float) -> float:
    """Return the factor on the life of a tracked object in an eccentric orbit, for how its end may differ."""
    return float(np.exp(draw * _ENDING_SD_DAYS / max(life_days, _ENDING_SD_DAYS / _MOST_ENDING_SD)))


def _even_shares(futures: Futures, stream: int) -> Floats:
    """Return even quantiles in a random order, so that few members give a steady spread."""
    members = futures.assumptions.members
    return (np.random.default_rng([futures.assumptions.seed, stream]).permutation(members) + 0.5) / members
