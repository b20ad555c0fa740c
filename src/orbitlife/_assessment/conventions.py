"""The mission's life as other tools give it: one flight through the plain model under each fixed Sun."""

from dataclasses import dataclass

import numpy as np

from orbitlife._assessment.flights import Errors, Operations
from orbitlife._assessment.inputs.mission import Mission
from orbitlife._forecast.futures.conventional import ConventionalFutures
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.futures.weather import known_weather
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.state.planned import planned_elements
from orbitlife._formats.space_weather import shipped_weather
from orbitlife._sun.conventions import FixedSun, constant_sun, msafe_suns, repeated_cycle_23

# F10.7 and Ap of ECSS's low, moderate and high long-term activity.
_CONSTANT_SUNS = {"low_sun": (65, 0), "moderate_sun": (140, 15), "high_sun": (250, 45)}
_MSAFE_KEYS = ("msafe_95", "msafe_50", "msafe_5")
KEYS = (*_CONSTANT_SUNS, "cycle_23", *_MSAFE_KEYS)


@dataclass(frozen=True)
class ConventionalLife:
    """The re-entries as planned and if the disposal step fails; infinite past the horizon."""

    key: str
    label: str
    reentry_mjd: float
    fallback_reentry_mjd: float


def conventional_lives(
    mission: Mission, futures: Futures, options: Options, horizon_mjd: float
) -> list[ConventionalLife]:
    suns = _suns(mission, options)
    operations = Operations(
        planned_elements(mission.orbit),
        mission.phases[:-1],
        ConventionalFutures(futures, list(suns.values())),
        Errors(*np.ones((2, len(suns)))),
    )
    legs = [operations.last_leg(phase, horizon_mjd) for phase in (mission.phases[-1], mission.fallback)]
    return [
        ConventionalLife(key, sun.label, *(operations.whole(index, leg).reentry_mjd for leg in legs))
        for index, (key, sun) in enumerate(suns.items())
    ]


def _suns(mission: Mission, options: Options) -> dict[str, FixedSun]:
    suns = {key: constant_sun(*indices) for key, indices in _CONSTANT_SUNS.items()}
    suns["cycle_23"] = repeated_cycle_23(shipped_weather(), mission.epoch_mjd)
    if options.space_weather:
        for outlook in known_weather(options.space_weather).outlooks:
            if curves := msafe_suns(outlook):
                return suns | dict(zip(_MSAFE_KEYS, curves, strict=True))
    return suns
