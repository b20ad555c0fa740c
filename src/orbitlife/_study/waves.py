"""The waves: parents of known β give it to their children, who are the parents of the next wave."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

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


@dataclass(frozen=True)
class _Offer:
    parent: Estimate
    match: Match
    parent_b_m2_kg: float
    child_b_m2_kg: float

    @property
    def beta_m2_kg(self) -> float:
        return self.child_b_m2_kg * self.parent.beta_m2_kg / self.parent_b_m2_kg

    @property
    def variance(self) -> float:
        match_error = np.hypot(self.match.first_relative_error, self.match.second_relative_error)
        return self.parent.relative_error**2 + max(match_error, _LEAST_MATCH_ERROR) ** 2


def run_waves(
    founders: Sequence[Estimate], matches: Sequence[Match], satellite_ids: set[int], settings: Waves
) -> tuple[list[Estimate], list[Link]]:
    """One group's estimates, wave 0 included, and the links that made them, both in order of wave."""
    estimates, links = list(founders), []
    waiting = satellite_ids - {founder.norad_id for founder in founders}
    offers: dict[int, list[_Offer]] = defaultdict(list)
    parents = list(founders)
    while parents:
        for child_id, offer in _offers(parents, matches):
            offers[child_id].append(offer)
        wave, parents = parents[0].wave + 1, []
        for child_id in sorted(waiting):
            if len(offers[child_id]) >= settings.min_parents:
                child, child_links = _child(child_id, wave, offers[child_id], settings)
                parents.append(child)
                links += child_links
                waiting.remove(child_id)
        estimates += parents
    return estimates, links


def _offers(parents: Sequence[Estimate], matches: Sequence[Match]) -> Iterator[tuple[int, _Offer]]:
    known = {parent.norad_id: parent for parent in parents}
    for match in matches:
        if match.first_id in known:
            yield (
                match.second_id,
                _Offer(known[match.first_id], match, match.first_b_m2_kg, match.second_b_m2_kg),
            )
        if match.second_id in known:
            yield (
                match.first_id,
                _Offer(known[match.second_id], match, match.second_b_m2_kg, match.first_b_m2_kg),
            )


def _child(child_id: int, wave: int, offers: list[_Offer], settings: Waves) -> tuple[Estimate, list[Link]]:
    offers = sorted(offers, key=lambda offer: offer.parent.norad_id)
    variances = np.array([offer.variance for offer in offers])
    weights = 1 / variances if settings.weighting == "variance" else np.ones(len(offers))
    weights /= weights.sum()
    links = [
        Link(
            **{field.name: getattr(offer.match, field.name) for field in fields(Encounter)},
            wave=wave,
            parent_id=offer.parent.norad_id,
            child_id=child_id,
            weight=float(weight),
            beta_m2_kg=offer.beta_m2_kg,
            parent_b_m2_kg=offer.parent_b_m2_kg,
            child_b_m2_kg=offer.child_b_m2_kg,
        )
        for offer, weight in zip(offers, weights, strict=True)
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
