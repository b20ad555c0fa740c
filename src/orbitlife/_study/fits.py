"""The scenarios `own_history` and `network`: β from an object's own decay before its window."""

from orbitlife._arrays import Records
from orbitlife._ballistic.own_history import Evidence
from orbitlife._environment.atmosphere import DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._errors import InputError


def fitted_beta(
    scenario: str, norad_id: int, intervals: Records, since_mjd: float, model: DensityModel
) -> tuple[float, DensityCorrection | None]:
    """β, and the correction to fly it with. The two scenarios differ in that correction alone."""
    own = intervals[(intervals["norad_id"] == norad_id) & (intervals["end_mjd"] > since_mjd)]
    correction = None
    if scenario == "network" and len(own):
        from orbitlife._ballistic.network import fit_network  # Late: it brings scipy's sparse solvers.

        # No spheres: a run needs only the product of β and the density, whatever the scale of each.
        if (calibration := fit_network(intervals, {}, model)) is None:
            raise InputError("no object's decay around its window stands above the noise")
        correction = calibration.continued()
    if (fit := Evidence.of(own, correction, calibrated=correction is not None).fit()) is None:
        raise InputError("its sets before the window show no decay above their noise")
    return fit.beta_m2_kg, correction
