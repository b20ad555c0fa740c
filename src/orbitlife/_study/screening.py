"""Two options that keep doubtful input out of the waves: element quality, and the sphere check."""

import logging
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Flags, Records
from orbitlife._ballistic.network import fit_network
from orbitlife._ballistic.own_history import Evidence, quality
from orbitlife._ballistic.spheres import MOST_USABLE_SD
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._errors import InputError
from orbitlife._study.evidence import Cleaner
from orbitlife._study.roster import Member, Omission
from orbitlife._time import to_mjd

_log = logging.getLogger(__name__)

# Coarser than the catalogue's: the study spans decades with few objects, and only the spheres' levels count.
_CHECK_STEP_DAYS = 8.0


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
