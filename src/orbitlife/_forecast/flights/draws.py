"""Each member's β."""

import numpy as np
from scipy.special import stdtrit

from orbitlife._arrays import Floats
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject

# Attitudes change and sails open, so β has heavier tails than a normal law.
_BETA_DEGREES_OF_FREEDOM = 4
_MOST_LN_BETA_ERROR = 2.5


def ln_beta_errors(subject: Subject, futures: Futures) -> Floats:
    """Return each member's error: even quantiles in opposite pairs, so that few give a steady median."""
    members = futures.assumptions.members
    pairs = (members + 1) // 2
    rank = np.random.default_rng([futures.assumptions.seed, 2]).permutation(pairs)
    shares = 0.5 + (-1) ** rank * (rank + 0.5) / (2 * pairs)
    errors = np.outer(stdtrit(_BETA_DEGREES_OF_FREEDOM, shares), [1, -1]).ravel()[:members] * (members > 1)
    beta_sd = subject.beta_sd
    if subject.fitted is not None and futures.climatology is not None and futures.calibration is None:
        # The flight goes lower than the fit did, where the climatology has another error.
        beta_sd = float(np.hypot(beta_sd, np.median(futures.climatology.ln_factor_sd)))
    errors = np.clip(beta_sd * errors, -_MOST_LN_BETA_ERROR, _MOST_LN_BETA_ERROR)
    # A fit under air that was denser than modelled gave a β too high by as much.
    return errors if subject.fitted is None else errors - futures.drift_while_fitted(*subject.fitted)
