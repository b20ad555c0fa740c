"""Futures as other tools assume them: the plain density model under fixed Suns, with no other spread."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orbitlife._forecast.futures.skies import Futures
from orbitlife._propagation.averaged.tracks import make_sky
from orbitlife._propagation.density_table.lookup import Sky
from orbitlife._sun.conventions import FixedSun


class ConventionalFutures(Futures):
    """Member i flies under `suns[i]`. A history is fitted under the recorded Sun and the plain model."""

    def __init__(self, like: Futures, suns: Sequence[FixedSun]) -> None:
        assumptions = replace(like.assumptions, members=len(suns), density_correction="none")
        super().__init__(like.record, None, like.as_of_mjd, assumptions)
        self.suns = suns

    def member_sky(self, member: int, start_mjd: float, end_mjd: float, anchored: bool) -> Sky:
        days = self.suns[member].days(np.arange(int(start_mjd), int(end_mjd) + 1))
        return make_sky(days, int(start_mjd), self.assumptions.density_model)
