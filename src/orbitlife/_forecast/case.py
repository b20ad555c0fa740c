"""The one question that every command asks: from this start, with this β, through these phases."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import LN_BETA_SCALE_IF_AREA, Spacecraft, checked_beta
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._propagation.mean_elements import MeanElements, outside_limits

GIVEN_LN_BETA_SCALE = LN_BETA_SCALE_IF_AREA  # a β that is typed in comes from such an area
MOST_SPIRAL_ECCENTRICITY = 0.2  # Edelbaum's theory is for nearly circular orbits


class FittedSpan(NamedTuple):
    """The days whose drag gave β, and how fast the fit forgot them."""

    start_mjd: float
    end_mjd: float
    memory_days: float


@dataclass(frozen=True)
class Beta:
    """A ballistic coefficient, NaN if unknown. `ln_scale` is the scale of Student's law for its logarithm.

    An `anchored` β was fitted under the calibration, and an `uncalibrated` one is flown without it.
    A fit sees only β times density, so a perigee 1 km higher needs `ln_per_perigee_km` more of ln β.
    `radiation_m2_kg` is C_R·A/m where that was fitted.
    """

    m2_kg: float = math.nan
    ln_scale: float = math.nan
    source: str = ""
    quality: float = math.nan
    fitted: FittedSpan | None = None
    anchored: bool = False
    uncalibrated: bool = False
    ln_per_perigee_km: float = 0.0
    radiation_m2_kg: float = math.nan

    @classmethod
    def given(cls, m2_kg: float, ln_scale: float | None = None, source: str = "given") -> "Beta":
        return cls(checked_beta(m2_kg), GIVEN_LN_BETA_SCALE if ln_scale is None else ln_scale, source)


@dataclass(frozen=True, kw_only=True)
class Phase:
    """A stretch of a mission with one body. `spacecraft` is None where β was given by itself.

    `perigee_km` and `apogee_km` are targets, reached by impulses at the start or else by `low_thrust`. An
    apsis with no target is kept, and one that is below its target is raised only if the phase `raises`.
    Low thrust arrives after `years`, or with `thrust_m_s2` the phase ends on arrival. Such a phase and the
    last one have no `years`. `manoeuvrable` says whether the craft can avoid a collision, if that is known.
    """

    name: str = ""
    years: float | None = None
    beta_m2_kg: float
    spacecraft: Spacecraft | None = None
    mass_kg: float | None = None
    hold_orbit: bool = False
    perigee_km: float | None = None
    apogee_km: float | None = None
    raises: bool = False
    low_thrust: bool = False
    thrust_m_s2: float | None = None
    thrust_mn: float | None = None
    manoeuvrable: bool | None = None

    @property
    def has_target(self) -> bool:
        return self.perigee_km is not None or self.apogee_km is not None

    @property
    def days(self) -> float:
        return math.inf if self.years is None else self.years * DAYS_PER_YEAR


@dataclass(frozen=True)
class Case:
    """Without `phases`, the object falls freely with `beta`. With them, each has that β's relative error.

    `altitude_sd_km` spreads the height of the whole orbit, and `any_node` draws its node.
    """

    start: MeanElements
    beta: Beta
    phases: tuple[Phase, ...] = ()
    perigee_sd_km: float = 0.0
    altitude_sd_km: float = 0.0
    any_node: bool = False

    def __post_init__(self) -> None:
        if not self.phases:
            object.__setattr__(self, "phases", (Phase(beta_m2_kg=self.beta.m2_kg),))


class Deadline(NamedTuple):
    """So many days after the start of a phase, which members may reach at different times."""

    phase: int
    days: float


def planned_elements(orbit: Orbit) -> MeanElements:
    angles = map(math.radians, (orbit.inclination_deg, orbit.raan_deg, orbit.arg_perigee_deg))
    sma_m = EARTH_RADIUS_M + float(orbit.altitude_km) * 1e3
    elements = MeanElements(as_mjd(orbit.epoch, "the epoch"), sma_m, float(orbit.eccentricity), *angles)
    if (reason := outside_limits(elements)) is not None:
        raise InputError(reason)
    return elements
