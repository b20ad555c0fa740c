"""The keys of a mission file, with their units and ranges. `Orbit` and `Spacecraft` check their own."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, PlainValidator, field_validator, model_validator
from pydantic_core import core_schema

from orbitlife._assessment.inputs.entries import yaml_entries
from orbitlife._assessment.inputs.mission import CLOCKS, Rule
from orbitlife._checks import require_between, require_one_of
from orbitlife._errors import InputError, blaming
from orbitlife._files.checked_yaml import key_hint
from orbitlife._forecast.inputs import units
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._propagation.mean_elements import HIGHEST_APOGEE_KM, HIGHEST_PERIGEE_KM

TRUE_WORDS = ("true", "yes", "on", "y", "1")
_FALSE_WORDS = ("false", "no", "off", "n", "0")
MOST_MISSION_YEARS = 100.0  # half the default horizon
ANY_NODE = "any"
_LOWEST_CIRCLE_KM = 100.0  # no circular orbit below it lasts a revolution
_MOST_PHASES = 20  # each is flown apart, for every member


@dataclass(frozen=True)
class Quantity:
    """Annotates a number in `unit`, which may be typed in another, as 350cm2."""

    unit: units.Unit
    least: float = -math.inf
    most: float = math.inf

    def read(self, value: object) -> float:
        number = units.quantity(_single(value), self.unit, "the value")
        require = units.require_share if self.unit is units.SHARE else require_between
        require("the value", number, self.least, self.most)
        return number

    def __get_pydantic_core_schema__(self, *_: object) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)


def _single(value: object) -> object:
    if isinstance(value, list | dict):
        raise InputError("expected a single value")
    return value


def _text(value: object) -> str:
    return str(_single(value)).strip()


def _flag(value: object) -> bool:
    text = _text(value)
    if text.lower() not in (*TRUE_WORDS, *_FALSE_WORDS):
        raise InputError(f"the value is {text[:40]!r}; expected true or false")
    return text.lower() in TRUE_WORDS


Text = Annotated[str | None, PlainValidator(_text)]
Flag = Annotated[bool | None, PlainValidator(_flag)]
Number = float | None
_LONE_VALUE_IS_A_LIST = BeforeValidator(lambda value: value if isinstance(value, list) else [value])


class Section(BaseModel):
    """A key with no value counts as not given, and a section with no lines as empty."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: object) -> object:
        if not isinstance(given, dict):
            return {} if given is None else given
        for key in given:
            if key not in cls.model_fields:
                raise InputError(f"unknown key; {key_hint(key, cls.model_fields)}", key=key)
        return {key: value for key, value in given.items() if value is not None}

    @classmethod
    def unit_of(cls, key: str) -> units.Unit | None:
        return next(
            (each.unit for each in cls.model_fields[key].metadata if isinstance(each, Quantity)), None
        )

    def given(self, *keys: str) -> dict[str, Any]:
        """Return the values that the file gives: of these keys, or else of all."""
        return {key: value for key, value in self if value is not None and (not keys or key in keys)}


def _node(value: object) -> float | str:
    return ANY_NODE if _text(value).lower() == ANY_NODE else Quantity(units.DEGREES).read(value)


class OrbitSection(Section):
    altitude_km: Annotated[Number, Quantity(units.KM)] = None
    perigee_km: Annotated[Number, Quantity(units.KM)] = None
    apogee_km: Annotated[Number, Quantity(units.KM)] = None
    inclination_deg: Annotated[Number, Quantity(units.DEGREES)] = None
    raan_deg: Annotated[Number | str, Quantity(units.DEGREES), PlainValidator(_node)] = None
    arg_perigee_deg: Annotated[Number, Quantity(units.DEGREES)] = None
    eccentricity: Annotated[Number, Quantity(units.PLAIN)] = None
    epoch: Text = None
    ltan: Text = None
    ltdn: Text = None
    altitude_sd_km: Annotated[Number, Quantity(units.KM, 0, 200)] = None
    elements: Text = None
    norad_id: Annotated[Number, Quantity(units.PLAIN, 0, 1e10)] = None
    injection: Text = None


class BodySection(Section):
    mass_kg: Annotated[Number, Quantity(units.KG)] = None
    area_m2: Annotated[Number, Quantity(units.M2)] = None
    panels_m2: Annotated[Number, Quantity(units.M2)] = None
    sail_m2: Annotated[Number, Quantity(units.M2)] = None
    beta_m2_kg: Annotated[Number, Quantity(units.M2_PER_KG)] = None
    cd: Annotated[Number, Quantity(units.PLAIN)] = None
    shape: Text = None
    attitude: Text = None


class PhaseSection(BodySection):
    name: Text = None
    years: Annotated[Number, Quantity(units.YEARS, 1e-4, MOST_MISSION_YEARS)] = None
    hold_orbit: Flag = None
    perigee_km: Annotated[Number, Quantity(units.KM, -1000, 160_000)] = None
    altitude_km: Annotated[Number, Quantity(units.KM, _LOWEST_CIRCLE_KM, HIGHEST_PERIGEE_KM)] = None
    apogee_km: Annotated[Number, Quantity(units.KM, _LOWEST_CIRCLE_KM, HIGHEST_APOGEE_KM)] = None
    thrust_mn: Annotated[Number, Quantity(units.MILLINEWTONS, 1e-3, 1e6)] = None
    disposal: Flag = None
    manoeuvrable: Flag = None


class RuleSection(Section):
    name: Text
    title: Text = None
    limit_years: Annotated[float, Quantity(units.YEARS, 0.01, 200)]
    clock: Text = None
    times_operations: Annotated[Number, Quantity(units.PLAIN, 0.01, 100)] = None
    least_years: Annotated[Number, Quantity(units.YEARS, 0, 200)] = None
    probability: Annotated[Number, Quantity(units.SHARE, 0.01, 0.99)] = None
    success_at_least: Annotated[Number, Quantity(units.SHARE, 0.01, 0.999)] = None
    success_above: Annotated[Number, Quantity(units.SHARE, 0.01, 0.999)] = None
    source: Text = None
    date: Text = None
    checked: Text = None
    remark: Text = None

    def rule(self) -> Rule:
        if self.least_years is not None and self.times_operations is None:
            raise InputError("it is used only with `times_operations`", key="least_years")
        fields: dict[str, Any] = {"title": self.name} | self.given()
        rule = Rule(**fields)
        with blaming("clock"):
            require_one_of("the clock", rule.clock, CLOCKS)
        return rule


@cache
def shipped_rules() -> dict[str, Rule]:
    path = Path(__file__).with_name("rules.yaml")
    (listed,) = yaml_entries(path.read_text("utf-8"), str(path))
    rules = [each.validated(RuleSection).rule() for each in listed.items()]
    return {rule.name: rule for rule in rules}


def _rules(value: object) -> list[Rule]:
    """Return the user's own rule, or the shipped ones that a text names."""
    if isinstance(value, dict):
        rule = RuleSection.model_validate(value).rule()
        if rule.name.lower() in shipped_rules():
            raise InputError(f"{rule.name!r} is a shipped rule; give your own another name")
        return [rule]
    names = _text(value).lower().replace(",", " ").replace(";", " ").split()
    for name in names:
        require_one_of("the rule", name, tuple(shipped_rules()))
    return [shipped_rules()[name] for name in names]


def _orbit(value: object) -> Orbit | OrbitSection:
    return value if isinstance(value, Orbit) else OrbitSection.model_validate(value)


class MissionFile(BodySection):
    name: Text = None
    orbit: Annotated[Orbit | OrbitSection, PlainValidator(_orbit)]
    phases: Annotated[list[PhaseSection], _LONE_VALUE_IS_A_LIST] = [PhaseSection()]
    rules: Annotated[list[Annotated[list[Rule], PlainValidator(_rules)]] | None, _LONE_VALUE_IS_A_LIST] = None
    manoeuvrable: Flag = None
    probability: Annotated[Number, Quantity(units.SHARE, 0.01, 0.99)] = None
    disposal_failure: Annotated[Number, Quantity(units.SHARE, 0, 1)] = None
    beta_sd: Annotated[Number, Quantity(units.SHARE, 0, 2)] = None
    casualty_area_m2: Annotated[Number, Quantity(units.M2, 0, 1e4)] = None
    population: Text = None
    flux_1cm: Text = None
    notes: Annotated[list[Annotated[str, PlainValidator(_text)]], _LONE_VALUE_IS_A_LIST] = []

    @field_validator("phases")
    @classmethod
    def _counted(cls, phases: list[PhaseSection]) -> list[PhaseSection]:
        if not 0 < len(phases) <= _MOST_PHASES:
            raise InputError(f"expected 1 to {_MOST_PHASES} phases")
        return phases
