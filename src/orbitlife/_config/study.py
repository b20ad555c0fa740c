"""The settings of the study. The defaults are those of Haneveer (2017)."""

from datetime import date
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from orbitlife._config.section import (
    Count,
    NotNegative,
    PathText,
    Positive,
    Section,
    Share,
    Span,
    Text,
    as_list,
)

Scenario = Literal[
    "baseline",
    "estimated",
    "langmuir",
    "langmuir_thesis",
    "constant_alpha",
    "hybrid",
    "own_history",
    "network",
]
FITTED_SCENARIOS = ("own_history", "network")
SatelliteShape = Literal["cube", "tumbling", "box_with_panels", "sphere"]


def _value_or_fit(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValueError:
        raise ValueError("expected a positive β in m²/kg, or the word fit") from None


ReferenceBeta = Annotated[Positive | Literal["fit"], WrapValidator(_value_or_fit)]


class Limits(Section):
    """How close two objects must be to count as flying in the same air."""

    altitude_km: Positive = 40
    """Largest difference in mean altitude."""
    inclination_deg: Positive = 10
    """Largest difference in inclination."""
    raan_deg: Positive = 20
    """Largest difference in the right ascension of the ascending node."""
    epoch_days: Positive = 10
    """Largest difference between the epochs of the two element sets."""


class Group(Section):
    """A band of orbits with its own matches, waves and scores."""

    kind: Literal["in_orbit", "reentry"]
    """`in_orbit` scores the semi-major axis at the window's end, `reentry` the time of the last set."""
    start: date = date(2016, 4, 21)
    """The first day of an `in_orbit` group's window. A `reentry` window ends at each object's last set."""
    altitude_km: Span = (0, 2000)
    """The mean altitudes at which objects may match."""
    inclination_deg: Span = (0, 180)
    """The inclinations at which objects may match."""
    limits: Limits = Limits()
    reference_parents: dict[Count, ReferenceBeta] = Field(default={})
    """Catalogue numbers that join the spheres in wave 0, each with a β in m²/kg or `fit`. Not scored."""


def _thesis_group(kind: Literal["in_orbit", "reentry"], km: float, inclination: float, raan: float) -> Group:
    limits = Limits(altitude_km=km, inclination_deg=inclination, raan_deg=raan)
    if kind == "in_orbit":
        return Group(kind=kind, altitude_km=(500, 1000), inclination_deg=(50, 110), limits=limits)
    # The thesis tuned the first three by hand. The others serve data that reaches into the 2020s.
    parents: dict[int, float | Literal["fit"]] = {35005: 0.078571429, 38855: 0.03125, 39573: 0.025028}
    parents |= {32788: "fit", 39134: "fit", 41459: "fit", 41607: "fit"}
    return Group(
        kind=kind, altitude_km=(0, 500), inclination_deg=(0, 110), limits=limits, reference_parents=parents
    )


THESIS_GROUPS = {
    "in_orbit_1": _thesis_group("in_orbit", 40, 10, 20),
    "in_orbit_2": _thesis_group("in_orbit", 50, 10, 20),
    "in_orbit_3": _thesis_group("in_orbit", 25, 15, 30),
    "reentry_1": _thesis_group("reentry", 40, 15, 30),
    "reentry_2": _thesis_group("reentry", 75, 20, 30),
}


class Filters(Section):
    """Which pairs of element sets give a value of B."""

    pair_days: Positive = 3
    """The least time between the two sets of a pair."""
    reentry_margin_days: NotNegative = 30
    """Pairs this close to the object's re-entry are dropped."""
    max_eccentricity: Share = 0.05
    """Sets above this are dropped: such an object meets its drag far below its mean altitude."""
    min_element_quality: Share | None = None
    """If set, outliers and manoeuvres are cleaned out, and objects of a lower quality do not match."""


class Matches(Section):
    """When an encounter's data is good enough to compare two objects."""

    window_days: Positive = 30
    """The span about an encounter's centre over which B is averaged."""
    min_drag_to_noise: NotNegative = 3
    """The least ratio of an object's mean B in the window to its standard error."""
    max_daily_ap: Positive | None = None
    """If set, a window that holds a day of higher Ap is not used."""


class Waves(Section):
    """How β is handed from parents to children."""

    min_parents: Count = 1
    """A child waits until it has this many parents, from any earlier wave."""
    weighting: Literal["equal", "variance"] = "equal"
    """`variance` weights each parent by the noise gathered along its chain."""
    check_spheres: bool | Literal["correct"] = False
    """Set aside spheres whose listed β disagrees with the others' decay; or `correct` it to their own."""


class Study(Section):
    """The target `study`."""

    satellites: PathText | None = None
    """The satellites to estimate and score. Default: the thesis's 96, in `resources/cubesats.csv`."""
    scenarios: Annotated[tuple[Scenario, ...], BeforeValidator(as_list)] = (
        "baseline",
        "estimated",
        "langmuir",
        "langmuir_thesis",
        "constant_alpha",
        "own_history",
        "network",
    )
    """The runs made for each satellite. `baseline` always runs, since the others are scored against it."""
    method: Literal["cowell", "averaged"] = "cowell"
    """The propagator."""
    density_correction: Literal["none", "climatology"] = "none"
    """The air of the thesis's scenarios: the plain model, as in the thesis, or corrected as in forecasts."""
    window_days: Annotated[float, Field(ge=5, le=3660)] = 100
    """The length of the scored window."""
    baseline_beta_m2_kg: Positive = 0.03125
    """β in the scenario `baseline`."""
    own_history_days: Annotated[float, Field(ge=5, le=3660)] = 90
    """The span before the window from which `own_history` and `network` fit a satellite's β."""
    radiation_m2_kg: NotNegative = 0.015
    """C_R·A/m for radiation pressure, in every scenario."""
    shape: SatelliteShape = "cube"
    """The shape behind C_D, for satellites whose table row names none."""
    alpha: Share = 0.8
    """The accommodation coefficient of `constant_alpha`, and its ceiling in `hybrid`."""
    sweep_factors: Annotated[tuple[Positive, ...], BeforeValidator(as_list)] = ()
    """Each factor adds four copies of every group, each with one of its limits scaled by that factor."""
    filters: Filters = Filters()
    matches: Matches = Matches()
    waves: Waves = Waves()
    groups: Annotated[dict[Text, Group], Field(min_length=1)] = THESIS_GROUPS
    """Groups by name. Giving any replaces all five of the thesis's, which `config/study.yaml` spells out."""

    @field_validator("scenarios")
    @classmethod
    def _in_order_with_baseline(cls, chosen: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
        return tuple(name for name in get_args(Scenario) if name == "baseline" or name in chosen)

    @model_validator(mode="after")
    def _window_holds_pairs(self) -> Self:
        if self.matches.window_days < 2 * self.filters.pair_days:
            raise ValueError("matches.window_days must be at least twice filters.pair_days")
        return self

    def swept_groups(self) -> dict[str, Group]:
        """The groups, then the copies that `sweep_factors` asks for."""
        copies = {
            f"{name} {limit} x{factor:g}": group.model_copy(
                update={"limits": group.limits.model_copy(update={limit: value * factor})}
            )
            for name, group in self.groups.items()
            for limit, value in group.limits
            for factor in self.sweep_factors
        }
        return self.groups | {name: copy for name, copy in copies.items() if name not in self.groups}
