"""What each member draws: its start, and its errors of β and of radiation pressure.

The draws are a Kronecker sequence in opposite pairs, so any first members cover each law evenly, and a member
is the same however many there are.
"""

from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._forecast.case import Case
from orbitlife._forecast.environment.environment import Environment
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, packed, with_perigee
from orbitlife._propagation.mean_elements import LOWEST_PERIGEE_KM

_MOST_LN_BETA_ERROR = 2.5  # a factor of 12
_LN_RADIATION_SD = 0.3  # C_R lies between 1 and 2, and the sunlit area is not the one that meets the air
# An eccentric orbit ends in weeks of passes below 130 km, where the object breaks up, its C_D falls and its
# trackers lose it. None of that is flown, so each life is stretched by a draw from Student's law. Its scale
# is set on the listed decay days of the development half of benchmarks/transfer_hindcast.py.
_ENDING_SCALE_DAYS = 14.0
_MOST_ENDING_SCALE = 0.09  # of the life
# Each quantity's sequence steps by the square root of its own prime.
_PRIMES = {"beta": 2, "perigee": 3, "radiation": 7, "ending": 11, "altitude": 13, "node": 17}


class Members(NamedTuple):
    """A packed orbit for each, and its factors on β and on C_R·A/m, which are the same in every phase."""

    orbits: Floats
    beta_factor: Floats
    radiation_factor: Floats


def draw_members(case: Case, environment: Environment, count: int) -> Members:
    """Return the first members. Sunlight is spread only for an eccentric orbit, whose perigee it moves."""
    start, beta, seed = case.start, case.beta, environment.options.seed
    orbits, radiation = np.tile(packed(start), (count, 1)), np.ones(count)
    if not environment.has_errors:
        return Members(orbits, np.ones(count), radiation)
    scale = beta.ln_scale
    if beta.fitted is not None and environment.climatology is not None and environment.calibration is None:
        # The flight goes lower than the fit did, where the climatology has another error.
        scale = float(np.hypot(scale, np.median(environment.climatology.ln_factor_sd)))
    ln_beta = np.clip(scale * _student("beta", seed, count), -_MOST_LN_BETA_ERROR, _MOST_LN_BETA_ERROR)
    if beta.fitted is not None:
        # A fit under air that was denser than modelled gave a β too high by as much.
        ln_beta -= environment.error_while_fitted(beta.fitted, count)
    if case.altitude_sd_km > 0 or case.any_node:
        orbits = _injected(case, seed, count)
    if case.perigee_sd_km > 0:
        higher_km = case.perigee_sd_km * _normal("perigee", seed, count)
        orbits = with_perigee(orbits, start.perigee_km + higher_km)
        ln_beta += beta.ln_per_perigee_km * higher_km
    if start.eccentricity > ECCENTRIC_ABOVE and beta.ln_scale > 0:
        radiation = np.exp(_LN_RADIATION_SD * _normal("radiation", seed, count))
    return Members(orbits, np.exp(ln_beta), radiation)


def _injected(case: Case, seed: int, count: int) -> Floats:
    """Return the orbits that a launch may give. Both apsides move by the same height."""
    start = case.start
    higher_km = case.altitude_sd_km * _normal("altitude", seed, count)
    sma_m = start.sma_m + 1e3 * np.maximum(higher_km, LOWEST_PERIGEE_KM - start.perigee_km)
    raan_rad = 2 * np.pi * _shares("node", seed, count) if case.any_node else start.raan_rad
    return packed(
        replace(start, sma_m=sma_m, eccentricity=start.eccentricity * start.sma_m / sma_m, raan_rad=raan_rad)
    )


def ending_stretch(life_days: Floats, environment: Environment) -> Floats:
    """Return the factors on the lives of a tracked eccentric orbit, for how its end may differ."""
    scale = _ENDING_SCALE_DAYS / np.maximum(life_days, _ENDING_SCALE_DAYS / _MOST_ENDING_SCALE)
    return np.exp(
        environment.has_errors * scale * _student("ending", environment.options.seed, len(life_days))
    )


def _shares(quantity: str, seed: int, count: int) -> Floats:
    prime = _PRIMES[quantity]
    pair, odd = np.divmod(np.arange(count), 2)
    shares = (np.random.default_rng([seed, prime]).random() + pair * prime**0.5) % 1
    return np.clip(np.where(odd, 1 - shares, shares), 1e-6, 1 - 1e-6)


def _normal(quantity: str, seed: int, count: int) -> Floats:
    return np.array([NormalDist().inv_cdf(share) for share in _shares(quantity, seed, count)])


def _student(quantity: str, seed: int, count: int) -> Floats:
    """Return draws with four degrees of freedom (Shaw 2006): attitudes change and sails open."""
    shares = _shares(quantity, seed, count)
    root = np.sqrt(4 * shares * (1 - shares))
    return 2 * np.sign(shares - 0.5) * np.sqrt(np.maximum(np.cos(np.arccos(root) / 3) / root - 1, 0))
