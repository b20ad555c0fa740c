"""What each member starts with: its orbit, its β and its radiation pressure."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from orbitlife._arrays import Floats
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._forecast.flights.draws import ln_beta_errors
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.outcomes import ECCENTRIC_ABOVE
from orbitlife._propagation.averaged.packing import orbit_columns, packed

# The spread of ln(C_R·A/m). C_R lies between 1 and 2, and the sunlit area is not the one that meets the air.
_RADIATION_SD = 0.3
_PERIGEE_STREAM, _RADIATION_STREAM = 11, 12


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
        higher_km = subject.perigee_sd_km * _normal_draws(futures, _PERIGEE_STREAM)
        orbit_columns(orbits).e_vector[:] *= 1 - 1e3 * higher_km[:, None] / (start.sma_m * start.eccentricity)
        betas *= np.exp(subject.ln_beta_per_perigee_km * higher_km)
    if start.eccentricity > ECCENTRIC_ABOVE and subject.beta_sd > 0:
        radiation *= np.exp(_RADIATION_SD * _normal_draws(futures, _RADIATION_STREAM))
    return Variants(orbits, betas, radiation)


def typical_radiation_m2_kg(subject: Subject) -> float:
    """Return the fitted C_R·A/m, or else the one that goes with the object's β."""
    fitted = np.isfinite(subject.radiation_m2_kg)
    return subject.radiation_m2_kg if fitted else RADIATION_PER_BETA * subject.beta_m2_kg


def _normal_draws(futures: Futures, stream: int) -> Floats:
    """Return even quantiles in a random order, so that few members give a steady spread."""
    members = futures.assumptions.members
    rank = np.random.default_rng([futures.assumptions.seed, stream]).permutation(members)
    return ndtri((rank + 0.5) / members)
