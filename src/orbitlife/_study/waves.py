"""The waves: parents of known β give it to their children, who are the parents of the next wave."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from orbitlife._config.study import Waves
from orbitlife._study.matches import Encounter, Match

# A noiseless match still carries the difference between the two objects' air, so none outweighs all others.
_LEAST_MATCH_ERROR = 0.02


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
