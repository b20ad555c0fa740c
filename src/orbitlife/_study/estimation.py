"""Every group's waves, and a reason for each object that they leave without a β."""

from collections.abc import Mapping, Sequence

import numpy as np

from orbitlife._config.study import Group, Waves
from orbitlife._study.history import History
from orbitlife._study.matches import Match
from orbitlife._study.pairs import mean_altitude_km
from orbitlife._study.roster import Member, Omission
from orbitlife._study.waves import Estimate, Link, run_waves
from orbitlife._time import to_mjd

_FEWEST_PAIRS_TO_FIT = 3


def _known_parents(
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


def unusable_members(members: Mapping[int, Member], histories: Mapping[int, History]) -> list[Omission]:
    reasons = {
        norad_id: histories[norad_id].why_unusable
        if member.has_sets
        else "the input has no element sets of it"
        for norad_id, member in members.items()
    }
    return [Omission("", norad_id, "", reason) for norad_id, reason in reasons.items() if reason]


def estimate_groups(
    groups: Mapping[str, Group],
    usable: Mapping[int, Member],
    histories: Mapping[int, History],
    matches: Sequence[Match],
    settings: Waves,
) -> tuple[list[Estimate], list[Link], list[Omission]]:
    estimates, links, omissions = [], [], []
    for name, group in groups.items():
        own_matches = [match for match in matches if match.group == name]
        wave_zero, unfitted = _known_parents(name, group, usable, histories)
        satellite_ids = {key for key, member in usable.items() if member.role == "satellite"}
        satellite_ids -= set(group.reference_parents)
        own_estimates, own_links = run_waves(wave_zero, own_matches, satellite_ids, settings)
        estimates += own_estimates
        links += own_links
        omissions += unfitted
        known_ids = {estimate.norad_id for estimate in own_estimates}
        omissions += [
            Omission(name, norad_id, "", _why_no_parent(norad_id, own_matches, known_ids, settings))
            for norad_id in sorted(satellite_ids - known_ids)
        ]
    return estimates, links, omissions


def _why_no_parent(norad_id: int, matches: Sequence[Match], known_ids: set[int], settings: Waves) -> str:
    pairs = ({match.first_id, match.second_id} for match in matches)
    partners = {partner for pair in pairs if norad_id in pair for partner in pair - {norad_id}}
    if not partners:
        return "it matches no object within the group's limits"
    if parents := partners & known_ids:
        return (
            f"it has {len(parents)} of the {settings.min_parents} parents that `waves.min_parents` asks for"
        )
    return "none of the objects that it matches has a β"
