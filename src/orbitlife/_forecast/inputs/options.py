"""How to forecast. The flags, the config's keys, the checks and the output's fields all follow from here."""

# ruff: noqa: RUF009 (`_option` returns a field)

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from os import PathLike
from typing import Any, Literal, NamedTuple, get_args

from orbitlife._checks import require_between, require_one_of
from orbitlife._errors import InputError
from orbitlife._forecast.inputs import units
from orbitlife._forecast.inputs.times import Time, as_mjd

FilePath = str | PathLike[str]
WeatherMode = Literal["forecast", "observed", "constant"]
MEMBERS = 1000  # enough for a median that moves by about 1 % with the seed
CONSTANT_F107_SFU = 150.0  # about the mean of a strong cycle
CONSTANT_AP = 15.0  # ECSS's moderate activity


class Setting(NamedTuple):
    """What is known of one option beside its type: `what` names it in messages, and `span` bounds it."""

    flag: str
    metavar: str
    what: str
    help: str
    span: tuple[float, float] | None = None
    unit: units.Unit | None = None
    default: Any = None
    choices: tuple[str, ...] = ()


def _option(default: Any, *setting: Any) -> Any:
    return field(default=default, metadata={"setting": Setting(*setting)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to forecast. docs/forecast.md explains each field."""

    weather: WeatherMode = _option(
        "forecast", "--weather", "", "the weather", "The Sun. Observed gives a reconstruction."
    )
    f107_sfu: float | None = _option(
        None, "--f107", "SFU", "F10.7", "For constant weather; by default 150.", (60, 320), units.SFU
    )
    ap: float | None = _option(
        None, "--ap", "N", "Ap", "For constant weather; by default 15.", (0, 300), units.PLAIN
    )
    space_weather: FilePath | Sequence[FilePath] | None = _option(
        None, "--space-weather", "FILE", "the space weather", "Indices or an outlook. It may be repeated."
    )
    calibration: FilePath | None = _option(
        None, "--calibration", "FILE", "the calibration", "A catalogue run's calibration.nc."
    )
    as_of: Time | None = _option(
        None, "--as-of", "TIME", "the as-of date", "Use nothing later. By default the last set or the epoch."
    )
    end_of_mission: Time | None = _option(
        None,
        "--end-of-mission",
        "TIME",
        "the end of the mission",
        "A date, or 3y after the epoch. Limits count from here, or else from the start.",
    )
    members: int = _option(
        MEMBERS, "--members", "N", "the number of members", "The size of each ensemble.", (1, 100_000)
    )
    seed: int = _option(0, "--seed", "N", "the seed", "The same seed gives the same result.", (0, 2**63))
    horizon_years: float = _option(
        200.0, "--horizon", "YEARS", "the horizon", "How many years to look ahead.", (0.01, 500), units.YEARS
    )
    density_model: Literal["nrlmsise00", "msis21"] = _option(
        "nrlmsise00",
        "--density-model",
        "",
        "the density model",
        "The atmosphere. The licence of MSIS 2.1 restricts commercial use.",
    )
    density_correction: Literal["climatology", "none"] = _option(
        "climatology",
        "--density-correction",
        "",
        "the density correction",
        "Correct the density model's known bias, or use it plain.",
    )
    beta_sd: float | None = _option(
        None,
        "--beta-sd",
        "SHARE",
        "the spread of β",
        "The spread of a given β, such as 10%: the scale of Student's law for ln β.",
        (0, 2),
        units.SHARE,
    )
    end_altitude_km: float = _option(
        80.0, "--end-altitude", "KM", "the end altitude", "Where a flight ends.", (60, 200), units.KM
    )

    def __post_init__(self) -> None:
        if self.members is None:
            object.__setattr__(self, "members", MEMBERS)
        files = self.space_weather if isinstance(self.space_weather, list | tuple) else [self.space_weather]
        for path in (*files, self.calibration):
            if not isinstance(path, str | PathLike | None):
                raise InputError(f"space weather and a calibration are paths, not a {type(path).__name__}")
        for name, setting in SETTINGS.items():
            if (value := getattr(self, name)) is None and setting.default is None:
                continue
            if setting.choices:
                require_one_of(setting.what, value, setting.choices)
            elif setting.unit is units.SHARE and setting.span:
                units.require_share(setting.what, value, *setting.span)
            elif setting.span:
                require_between(setting.what, value, *setting.span)
            elif setting.metavar == "TIME":
                as_mjd(value, setting.what)
        if self.weather != "constant" and (self.f107_sfu is not None or self.ap is not None):
            raise InputError("F10.7 and Ap are for constant weather; choose that, or leave them out")
        for name in ("members", "seed"):
            if (value := getattr(self, name)) % 1:
                raise InputError(f"{SETTINGS[name].what} is {value}; expected a whole number")
            object.__setattr__(self, name, int(value))


SETTINGS: dict[str, Setting] = {
    each.name: each.metadata["setting"]._replace(
        default=each.default, choices=tuple(word for word in get_args(each.type) if isinstance(word, str))
    )
    for each in fields(Options)
}


def option_mjd(options: Options, name: str) -> float | None:
    """Return one of the times among the options, if it was given."""
    moment = getattr(options, name)
    return None if moment is None else as_mjd(moment, SETTINGS[name].what)


def constant_indices(options: Options) -> tuple[float, float]:
    """Return the F10.7 and Ap of constant weather."""
    return options.f107_sfu or CONSTANT_F107_SFU, CONSTANT_AP if options.ap is None else options.ap
