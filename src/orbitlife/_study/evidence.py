"""The study's sets as cleaned intervals: for the fitted scenarios, element quality and the sphere check."""

import logging
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Flags, Records
from orbitlife._ballistic.cleaning import INTERVAL_DTYPE, CleanHistory, clean
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.own_history import Evidence, quality
from orbitlife._ballistic.spheres import MOST_USABLE_SD
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._errors import InputError, describe_failure
from orbitlife._propagation.averaged.tracks import observed_inputs
from orbitlife._study.roster import Member, Omission
from orbitlife._time import to_mjd

# On both sides: for an interval that straddles the start of a fit, and for a run that comes down late.
_MARGIN_DAYS = 30.0
_log = logging.getLogger(__name__)

# Coarser than the catalogue's: the study spans decades with few objects, and only the spheres' levels count.
_CHECK_STEP_DAYS = 8.0


class Cleaner:
    """Cleans any span of any history, without a look at the sets outside that span."""

    def __init__(self, atmosphere: Atmosphere) -> None:
        self._weather, self._inputs = atmosphere.weather, observed_inputs(atmosphere)

    def cleaned(
        self, sets: Records, first_mjd: float = -np.inf, last_mjd: float = np.inf
    ) -> CleanHistory | None:
        epochs = to_mjd(sets["epoch"])
        sets = sets[(epochs >= first_mjd) & (epochs <= last_mjd)]
        sets = sets[linkable(sets, self._weather.first_mjd, self._weather.end_mjd)]
        links = link_sets(sets, self._inputs) if len(sets) > 1 else ()
        return clean(links) if len(links) else None  # type: ignore[arg-type]

    def intervals(self, sets: Records, first_mjd: float = -np.inf, last_mjd: float = np.inf) -> Records:
        try:
            if cleaned := self.cleaned(sets, first_mjd, last_mjd):
                return cleaned.intervals
        except Exception as error:
            describe_failure(int(sets["norad_id"][0]), error)
        return np.empty(0, INTERVAL_DTYPE)


class WindowEvidence:
    """What may be known when an object is scored: its own past, and its neighbours' past and present."""

    def __init__(
        self, histories: Mapping[int, Records], atmosphere: Atmosphere, reach_days: float, neighbours: bool
    ) -> None:
        """`reach_days` counts back from a window's end, and spans the window and the fit before it."""
        self._histories, self._cleaner, self._reach_days = histories, Cleaner(atmosphere), reach_days
        self._neighbour_ids = list(histories) if neighbours else []
        self._by_end: dict[float, dict[int, Records]] = {}

    def intervals(self, norad_id: int, start_mjd: float, end_mjd: float) -> Records:
        """Return everyone's intervals, by object and time. The object's own end where its window starts."""
        first_mjd = end_mjd - self._reach_days - _MARGIN_DAYS
        if end_mjd not in self._by_end:
            self._by_end[end_mjd] = {
                key: self._cleaner.intervals(self._histories[key], first_mjd, end_mjd + _MARGIN_DAYS)
                for key in self._neighbour_ids
            }
        own = self._cleaner.intervals(self._histories[norad_id], first_mjd, start_mjd)
        everyone = self._by_end[end_mjd] | {norad_id: own}
        return np.concatenate([everyone[key] for key in sorted(everyone)])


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


def screened_sets(sets: Records, atmosphere: Atmosphere, min_quality: float) -> tuple[Records, Flags]:
    """The sets without outliers, and a flag for each gap between them that touches a powered phase."""
    cleaned = Cleaner(atmosphere).cleaned(sets)
    fit = Evidence.of(cleaned.intervals).fit() if cleaned else None
    found = quality(fit.scatter, len(cleaned.intervals)) if cleaned and fit else 0.0
    if cleaned is None or found < min_quality:
        raise InputError(f"the quality of its sets is {found:.2f}, below `filters.min_element_quality`")
    sets = sets[~np.isin(to_mjd(sets["epoch"]), cleaned.outlier_mjd)]
    epochs, (starts, ends) = to_mjd(sets["epoch"])[:, None], cleaned.powered_mjd.T
    return sets, ((epochs[1:] > starts) & (epochs[:-1] < ends)).any(axis=1)


def checked_spheres(
    members: Mapping[int, Member], histories: Mapping[int, Records], atmosphere: Atmosphere, correct: bool
) -> tuple[dict[int, Member], list[Omission]]:
    """Return the members, and the spheres set aside because their listed β disagrees with the others'.

    One fit of all the objects decides. If `correct`, such a sphere stays, with the β that its decay shows.
    """
    from orbitlife._ballistic.network import fit_network  # Late: it brings scipy's sparse solvers.

    listed = {key: member.listed_beta_m2_kg for key, member in members.items() if member.role == "sphere"}
    checked, omissions = dict(members), []
    if not listed:
        return checked, []
    cleaner = Cleaner(atmosphere)
    intervals = np.concatenate([cleaner.intervals(histories[key]) for key in sorted(members)])
    calibration = fit_network(intervals, listed, atmosphere.model, _CHECK_STEP_DAYS)
    for row in calibration.spheres[calibration.spheres["verdict"] == "disagrees"] if calibration else ():
        norad_id = int(row["norad_id"])
        reason = f"its listed β is {row['ratio']:.2f} times what its decay shows"
        if correct and row["ratio_sd"] < MOST_USABLE_SD:
            _log.warning("sphere %d: %s, and is corrected", norad_id, reason)
            checked[norad_id] = replace(members[norad_id], listed_beta_m2_kg=listed[norad_id] / row["ratio"])
        else:
            omissions.append(Omission("", norad_id, "", reason))
            del checked[norad_id]
    return checked, omissions
