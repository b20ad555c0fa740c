"""One object's forecast, and the row of a table that states it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._files.cells import plain_value
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.flights.last_days import LAST_DAYS
from orbitlife._forecast.flights.lifetimes import QUANTILES, Lifetimes
from orbitlife._forecast.inputs.crossings import crossing_field, crossing_height
from orbitlife._forecast.inputs.input_warnings import beta_warnings, spacecraft_warnings
from orbitlife._forecast.inputs.options import SETTINGS, constant_indices, option_mjd
from orbitlife._forecast.inputs.orbit import Orbit, node_local_time, node_source
from orbitlife._forecast.inputs.spacecraft import Spacecraft
from orbitlife._forecast.inputs.times import Limit
from orbitlife._forecast.results.notes import (
    mission_cautions,
    orbit_cautions,
    standing,
    unused_options,
    unused_record,
)
from orbitlife._forecast.state.initial_state import InitialState
from orbitlife._formats.space_weather import path_list, shipped_weather
from orbitlife._time import format_date, format_time, today_mjd
from orbitlife._version import __version__

_MEMBERS_FOR_TODAY = 16  # enough for a median altitude
_UNREPORTED = ("as_of", "end_of_mission", "beta_sd")  # options that a row shows as it applied them

# The fields of a row, in order, with the type of a known value.
FIELDS: dict[str, type] = {
    "norad_id": int,
    "name": str,
    "status": str,
    "kind": str,
    "as_of": np.datetime64,
    "epoch": np.datetime64,
    "altitude_km": float,
    "eccentricity": float,
    "inclination_deg": float,
    "beta_m2_kg": float,
    "beta_sd_m2_kg": float,
    "beta_source": str,
    "quality": float,
    **{f"reentry{ending}": np.datetime64 for ending in QUANTILES},
    **{f"lifetime{ending}_years": float for ending in QUANTILES},
    "probability_5_years": float,
    "probability_25_years": float,
    "outliers": int,
    "powered_phases": str,
    "note": str,
    "density_correction": str,
}
SETTING_FIELDS: dict[str, type] = {
    name: float if setting.unit else int if setting.span else str
    for name, setting in SETTINGS.items()
    if name not in _UNREPORTED
} | {"space_weather_end": np.datetime64, "version": str, "outlook": str, "space_weather_sources": str}
# What `predict` adds: the rest of the inputs and assumptions, and the answer to the user's own limit.
BATCH_FIELDS: dict[str, type] = FIELDS | {
    "window_hours": float,
    "age_days": float,
    "altitude_today_km": float,
    **dict.fromkeys(("perigee_km", "apogee_km", "raan_deg", "arg_perigee_deg"), float),
    "ltan": str,
    "node_source": str,
    **dict.fromkeys(("mass_kg", "area_m2", "cd", "panels_m2", "sail_m2"), float),
    "shape": str,
    "attitude": str,
    "end_of_mission": np.datetime64,
    "limit_years": float,
    "deadline": np.datetime64,
    "probability_by_deadline": float,
    "required_probability": float,
    "reentry_at_required_probability": np.datetime64,
    **SETTING_FIELDS,
    **dict.fromkeys(("perigee_today_km", "apogee_today_km"), float),
}


@dataclass(frozen=True)
class Prediction:
    """`crossings` has the times for each height, by the ending of their fields; None if it starts below."""

    norad_id: int | None
    name: str | None
    state: InitialState
    lifetimes: Lifetimes | None
    crossings: Mapping[float, Mapping[str, float] | None] = field(default_factory=dict)

    def row(self, environment: Environment, end_of_mission_mjd: float | None = None) -> dict[str, object]:
        """Return all of `FIELDS`, with times as ISO 8601 and None for what is unknown or past the horizon."""
        state, lifetimes = self.state, self.lifetimes
        status, kind, notes = standing(state, lifetimes, environment)
        row: dict[str, object] = dict.fromkeys(FIELDS)
        if (start := state.start) is not None:
            row |= {
                "epoch": format_time(start.mjd),
                "altitude_km": start.altitude_km,
                "eccentricity": start.eccentricity,
            }
            row["inclination_deg"] = np.degrees(start.inclination_rad)
        if lifetimes is not None:
            for ending, share in QUANTILES.items():
                if np.isfinite(mjd := lifetimes.quantile_mjd(share)):
                    row[f"reentry{ending}"] = format_time(mjd)
                    row[f"lifetime{ending}_years"] = (mjd - lifetimes.start_mjd) / DAYS_PER_YEAR
            since_mjd = lifetimes.start_mjd if end_of_mission_mjd is None else end_of_mission_mjd
            for years in (5, 25):
                row[f"probability_{years}_years"] = lifetimes.probability_down_by(
                    since_mjd + years * DAYS_PER_YEAR
                )
        row |= {
            "norad_id": self.norad_id,
            "name": self.name,
            "status": status,
            "kind": kind,
            "as_of": format_time(environment.as_of_mjd),
            "beta_m2_kg": state.beta.m2_kg,
            "beta_sd_m2_kg": state.beta.m2_kg * state.beta.ln_scale,
            "beta_source": state.beta.source or None,
            "quality": state.beta.quality,
            "outliers": len(state.outlier_mjd),
            "powered_phases": " ".join(
                f"{format_date(first)}/{format_date(last)}" for first, last in state.powered_mjd
            )
            or None,
            "note": "; ".join(notes) or None,
            "density_correction": environment.options.density_correction,
        }
        return {key: plain_value(value) for key, value in row.items()}


@dataclass(frozen=True)
class Batch:
    """`orbit`, `spacecraft` and `limit` are what the user gave, where they did."""

    predictions: list[Prediction]
    environment: Environment
    orbit: Orbit | None = None
    spacecraft: Spacecraft | None = None
    limit: Limit | None = None
    crossings_km: tuple[float, ...] = ()

    @property
    def end_of_mission_mjd(self) -> float | None:
        return option_mjd(self.environment.options, "end_of_mission")

    def deadline_mjd(self, lifetimes: Lifetimes, years: float) -> float:
        return (self.end_of_mission_mjd or lifetimes.start_mjd) + years * DAYS_PER_YEAR

    def cautions(self) -> list[str]:
        """Return the likely mistakes and the unused options, which are the same for every object."""
        given = [each.state.beta.m2_kg for each in self.predictions if each.state.beta.source == "given"]
        if self.spacecraft is not None:
            cautions = spacecraft_warnings(self.spacecraft)
        else:
            cautions = beta_warnings(given[0]) if given else []
        if self.orbit is not None:
            cautions += orbit_cautions(self.orbit) + unused_record(self.environment)
        planned = self.orbit is not None
        return cautions + unused_options(self.environment.options, planned, bool(given))

    def rows(self) -> list[dict[str, object]]:
        """Return all of `BATCH_FIELDS`, and the crossings, for each prediction."""
        shared = setting_fields(self.environment) | self._spacecraft_fields()
        ending_mjd, cautions, rows = self.end_of_mission_mjd, self.cautions(), []
        for prediction in self.predictions:
            row = dict.fromkeys(BATCH_FIELDS) | prediction.row(self.environment, ending_mjd) | shared
            row |= self._start_fields(prediction) | self._limit_fields(prediction.lifetimes)
            notes = [*cautions, *([str(row["note"])] if row["note"] else [])]
            if prediction.lifetimes is not None and ending_mjd is not None:
                notes += mission_cautions(prediction.lifetimes, ending_mjd)
            start = prediction.state.start
            if (
                prediction.crossings
                and start is not None
                and crossing_height(float(start.eccentricity)) == "perigee_km"
            ):
                notes.append("the orbit is eccentric, so a crossing is that of its perigee")
            for km in self.crossings_km:
                times_mjd = prediction.crossings.get(km, {})
                if times_mjd is None:
                    notes.append(f"it starts below {km:g} km")
                for ending in QUANTILES:
                    mjd = (times_mjd or {}).get(ending, np.inf)
                    row[crossing_field(km) + ending] = format_time(mjd) if np.isfinite(mjd) else None
            row["note"] = "; ".join(notes) or None
            rows.append({key: plain_value(value) for key, value in row.items()})
        return rows

    def _start_fields(self, prediction: Prediction) -> dict[str, object]:
        state = prediction.state
        if (start := state.start) is None:
            return {}
        raan_deg = float(np.degrees(start.raan_rad)) % 360
        fields: dict[str, object] = {
            "perigee_km": start.perigee_km,
            "apogee_km": 2 * start.altitude_km - start.perigee_km,
            "raan_deg": raan_deg,
            "arg_perigee_deg": np.degrees(start.arg_perigee_rad) % 360,
            "ltan": node_local_time(raan_deg, float(start.mjd)),
        }
        if (lifetimes := prediction.lifetimes) is not None:
            first_mjd, median_mjd, last_mjd = map(lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
            if median_mjd - lifetimes.start_mjd <= LAST_DAYS:
                fields["window_hours"] = 24 * (last_mjd - first_mjd)
        if self.orbit is not None:
            return fields | {"node_source": node_source(self.orbit)}
        fields["age_days"] = state.age_days
        if (case := state.case) is not None and lifetimes is not None:
            today = today_mjd()
            if lifetimes.start_mjd < today < min(lifetimes.quantile_mjd(0.5), lifetimes.horizon_mjd):
                flown = fly(
                    case, self.environment, horizon_mjd=today, members=_MEMBERS_FOR_TODAY, keep_tracks=True
                )
                for height in ("altitude", "perigee", "apogee"):
                    median = flown.height_quantiles_km(np.array([today]), np.array([0.5]), f"{height}_km")
                    fields[f"{height}_today_km"] = median.item()
        return fields | {"node_source": "elements"}

    def _spacecraft_fields(self) -> dict[str, object]:
        if (craft := self.spacecraft) is None:
            return {}
        return vars(craft) | {"mass_kg": craft.flying_mass_kg, "area_m2": craft.mean_area_m2}

    def _limit_fields(self, lifetimes: Lifetimes | None) -> dict[str, object]:
        ending_mjd = self.end_of_mission_mjd
        fields: dict[str, object] = {} if ending_mjd is None else {"end_of_mission": format_time(ending_mjd)}
        if self.limit is None:
            return fields
        fields |= {"limit_years": self.limit.years, "required_probability": self.limit.probability}
        if lifetimes is not None:
            deadline_mjd = self.deadline_mjd(lifetimes, self.limit.years)
            fields["deadline"] = format_time(deadline_mjd)
            fields["probability_by_deadline"] = lifetimes.probability_down_by(deadline_mjd)
            if np.isfinite(sure_mjd := lifetimes.quantile_mjd(self.limit.probability)):
                fields["reentry_at_required_probability"] = format_time(sure_mjd)
        return fields


def setting_fields(environment: Environment) -> dict[str, object]:
    """Return all of `SETTING_FIELDS`, defaults included."""
    options = environment.options
    fields = {name: value for name, value in vars(options).items() if name in SETTING_FIELDS}
    for name in ("space_weather", "calibration"):
        fields[name] = "; ".join(path_list(fields[name])) or None
    if options.weather == "constant":
        fields["f107_sfu"], fields["ap"] = constant_indices(options)
    return fields | {
        "space_weather_end": format_time(environment.weather.end_mjd - 1),
        "version": __version__,
        "space_weather_sources": _sources_text(environment.weather),
        "outlook": " and ".join(
            _outlook_text(each, environment.weather) for each in environment.pulling_outlooks
        )
        or None,
    }


def _sources_text(weather: SpaceWeather) -> str | None:
    used = [(name, mjd) for name, mjd in weather.sources if mjd < weather.end_mjd]
    parts = [f"{name} from {format_date(mjd)}" if number else name for number, (name, mjd) in enumerate(used)]
    return ", ".join(parts) or None


def _outlook_text(outlook: Outlook, weather: SpaceWeather) -> str:
    holder = [name for name, mjd in (("the indices", 0), *weather.sources) if mjd < outlook.issued_mjd][-1]
    shipped = any(outlook is each for each in shipped_weather().outlooks)
    name = "CelesTrak's shipped outlook" if shipped else outlook.source or f"the outlook in {holder}"
    return f"{name} of {format_date(outlook.issued_mjd)}"
