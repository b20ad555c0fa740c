"""Wave 0: the objects whose β is known before any match."""

from collections.abc import Mapping

import numpy as np

from orbitlife._config.study import Group
from orbitlife._study.drag_integral import mean_altitude_km
from orbitlife._study.history import History
from orbitlife._study.roster import Member, Omission
from orbitlife._study.waves import Estimate
from orbitlife._time import to_mjd

_FEWEST_PAIRS_TO_FIT = 3


def founders(
    name: str, group: Group, usable: Mapping[int, Member], histories: Mapping[int, History]
) -> tuple[list[Estimate], list[Omission]]:
    """The spheres and the group's reference parents among the `usable` members."""
    estimates, omissions = [], []
    for norad_id, member in usable.items():
        given = group.reference_parents.get(norad_id)
        if given == "fit":
            if fitted := _fitted(name, group, histories[norad_id]):
                estimates.append(fitted)
            else:
                omissions.append(
                    Omission(name, norad_id, "", "too few pairs at the group's altitudes to fit its β")
                )
        elif member.role == "sphere":
            estimates.append(Estimate(name, norad_id, 0, "sphere", given or member.listed_beta_m2_kg))
        elif given:
            estimates.append(Estimate(name, norad_id, 0, "listed", given))
    return estimates, omissions


def _fitted(name: str, group: Group, history: History) -> Estimate | None:
    """The median B where the object serves as a parent. It keeps the density model's mean error there."""
    pairs = history.kept_pairs
    altitude_km = np.interp(pairs["start_mjd"], to_mjd(history.sets["epoch"]), mean_altitude_km(history.sets))
    pairs = pairs[(altitude_km >= group.altitude_km[0]) & (altitude_km <= group.altitude_km[1])]
    if len(pairs) < _FEWEST_PAIRS_TO_FIT:
        return None
    beta_m2_kg = float(np.median(pairs["b_m2_kg"]))
    span = float(pairs["start_mjd"][0]), float(pairs["end_mjd"][-1])
    return Estimate(name, history.norad_id, 0, "fit", beta_m2_kg, beta_m2_kg, 0.0, *span)
