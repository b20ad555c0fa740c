"""What the network fit finds, and its use outside the times that it covers."""

from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Floats, Records
from orbitlife._ballistic.field import MEMORY_DAYS, prior_spread
from orbitlife._environment.correction import DensityCorrection

# β is that of the object's latest stretch between steps, which runs from `start_mjd` to `end_mjd`.
# `beta_sd` and `scatter` are relative: of β, and of one interval about the fit.
FITTED_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("beta_m2_kg", "f8"),
        ("beta_sd", "f8"),
        ("scatter", "f8"),
        ("intervals", "i8"),
        ("steps", "i8"),
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
    ]
)

# The model's error has parts that pass in days and in months, and one that follows the solar cycle.
_WEEK_MEMORY_DAYS, _SEASON_MEMORY_DAYS, SLOW_MEMORY_DAYS = 10.0, 150.0, 1000.0


@dataclass(frozen=True)
class Calibration:
    """`ln_scale` is the mean correction that the spheres show; NaN means that β is on the model's scale."""

    correction: DensityCorrection
    correction_sd: Floats
    objects: Records
    spheres: Records
    ln_scale: float
    density_model: str

    @property
    def end_mjd(self) -> float:
        known = self.correction
        return float(known.first_mjd + known.step_days * (len(known.ln_factor) - 1))

    def known_at(self, mjd: float) -> "Calibration | None":
        """Return the knots and objects dated up to `mjd`, or None if too few are."""
        times = int(np.searchsorted(self.correction.mjd, mjd, side="right"))
        if times < 2:
            return None
        return replace(
            self,
            correction=replace(self.correction, ln_factor=self.correction.ln_factor[:times]),
            correction_sd=self.correction_sd[:times],
            objects=self.objects[self.objects["end_mjd"] <= mjd],
        )

    def continued(self, anchored: bool = False) -> DensityCorrection:
        """Return the correction with both ends led back to none.

        If `anchored`, they lead to its mean: of a β fitted under it, only the product is known.
        """
        known = self.correction
        away_days = known.step_days * np.arange(1, int(5 * SLOW_MEMORY_DAYS / known.step_days))[:, None]
        fading = np.exp(-away_days / SLOW_MEMORY_DAYS) * (away_days < away_days[-1])
        lasting = anchored * known.ln_factor.mean(axis=0)

        def beyond(ln_factor: Floats) -> Floats:
            year, season = (ln_factor[-int(days / known.step_days) - 1 :].mean(axis=0) for days in (365, 90))
            passing = (season - year) * np.exp(-away_days / _SEASON_MEMORY_DAYS)
            slow = lasting + (year - lasting) * fading
            return slow + passing + (ln_factor[-1] - season) * np.exp(-away_days / _WEEK_MEMORY_DAYS)

        whole = np.vstack([beyond(known.ln_factor[::-1])[::-1], known.ln_factor, beyond(known.ln_factor)])
        return replace(known, first_mjd=known.first_mjd - float(away_days[-1, 0]), ln_factor=whole)

    def sd_at(self, mjd: Floats, altitude_km: Floats) -> Floats:
        """Return the correction's uncertainty, which grows to the prior's away from the data."""
        inside = replace(self.correction, ln_factor=self.correction_sd).at(mjd, altitude_km)
        away_days = np.maximum(np.maximum(self.correction.first_mjd - mjd, mjd - self.end_mjd), 0)
        kept = np.exp(-2 * away_days / MEMORY_DAYS)
        return np.sqrt(kept * inside**2 + (1 - kept) * np.maximum(prior_spread(altitude_km), inside) ** 2)
