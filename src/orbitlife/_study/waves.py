"""The waves: parents of known β give it to their children, who are the parents of the next wave."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from orbitlife._config.study import Group, Waves
from orbitlife._study.history import History
from orbitlife._study.matches import Encounter, Match
from orbitlife._study.pairs import mean_altitude_km
from orbitlife._study.roster import Member, Omission
from orbitlife._time import to_mjd

# A noiseless match still carries the difference between the two objects' air, so none outweighs all others.
_LEAST_MATCH_ERROR = 0.02
_FEWEST_PAIRS_TO_FIT = 3


@dataclass(frozen=True)
class Estimate:
    """An object's β in one group. `source` is sphere, listed or fit in wave 0, and match after it.

    `uncorrected_beta_m2_kg` is the object's own mean B in its matches, with the density model's error in it.
    `relative_error` is the noise gathered along the chain of matches; it leaves out any error in wave 0.
    """

    group: str
    norad_id: int
    wave: int
    source: str
    beta_m2_kg: float
    uncorrected_beta_m2_kg: float = np.nan
    relative_error: float = 0.0
    fit_start_mjd: float = np.nan
    fit_end_mjd: float = np.nan


@dataclass(frozen=True)
class Link(Encounter):
    """A match put to use. A child's β is the weighted sum of its links' `beta_m2_kg`."""

    wave: int
    parent_id: int
    child_id: int
    weight: float
    beta_m2_kg: float
    parent_b_m2_kg: float
    child_b_m2_kg: float


def run_waves(
    wave_zero: Sequence[Estimate], matches: Sequence[Match], satellite_ids: set[int], settings: Waves
) -> tuple[list[Estimate], list[Link]]:
    """One group's estimates, wave 0 included, and the links that made them, both in order of wave."""
    estimates, links = list(wave_zero), []
    waiting = satellite_ids - {parent.norad_id for parent in wave_zero}
    offers: dict[int, list[tuple[Link, float]]] = defaultdict(list)
    parents = list(wave_zero)
    while parents:
        for link, variance in _offers(parents, matches):
            offers[link.child_id].append((link, variance))
        wave, parents = parents[0].wave + 1, []
        for child_id in sorted(waiting):
            if len(offers[child_id]) >= settings.min_parents:
                child, child_links = _child(child_id, wave, offers[child_id], settings)
                parents.append(child)
                links += child_links
                waiting.remove(child_id)
        estimates += parents
    return estimates, links


def links_by_child(links: Iterable[Link]) -> defaultdict[tuple[str, int], list[Link]]:
    """Return the links of each group and child; none for an object in wave 0."""
    found = defaultdict(list)
    for link in links:
        found[link.group, link.child_id].append(link)
    return found


def _offers(parents: Sequence[Estimate], matches: Sequence[Match]) -> Iterator[tuple[Link, float]]:
    """Yield each link that a parent could give, as yet without wave or weight, and its β's variance."""
    known = {parent.norad_id: parent for parent in parents}
    for match in matches:
        sides = (match.first_id, match.first_b_m2_kg), (match.second_id, match.second_b_m2_kg)
        for (parent_id, parent_b), (child_id, child_b) in (sides, sides[::-1]):
            if parent := known.get(parent_id):
                encounter = {field.name: getattr(match, field.name) for field in fields(Encounter)}
                link = Link(
                    **encounter,
                    wave=0,
                    parent_id=parent_id,
                    child_id=child_id,
                    weight=np.nan,
                    beta_m2_kg=child_b * parent.beta_m2_kg / parent_b,
                    parent_b_m2_kg=parent_b,
                    child_b_m2_kg=child_b,
                )
                error = max(
                    np.hypot(match.first_relative_error, match.second_relative_error), _LEAST_MATCH_ERROR
                )
                yield link, parent.relative_error**2 + error**2


def _child(
    child_id: int, wave: int, offers: list[tuple[Link, float]], settings: Waves
) -> tuple[Estimate, list[Link]]:
    offers = sorted(offers, key=lambda offer: offer[0].parent_id)
    variances = np.array([variance for _, variance in offers])
    weights = 1 / variances if settings.weighting == "variance" else np.ones(len(offers))
    weights /= weights.sum()
    links = [
        replace(link, wave=wave, weight=float(weight))
        for (link, _), weight in zip(offers, weights, strict=True)
    ]
    estimate = Estimate(
        links[0].group,
        child_id,
        wave,
        "match",
        sum(link.weight * link.beta_m2_kg for link in links),
        sum(link.weight * link.child_b_m2_kg for link in links),
        float(np.sqrt(weights**2 @ variances)),
    )
    return estimate, links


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
