"""One object's forecast, and the row of a table that states it."""

from dataclasses import dataclass

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._files.cells import plain_value
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.results.status import standing
from orbitlife._forecast.state.subject import Subject
from orbitlife._time import format_date, format_time

_QUANTILES = {"": 0.5, "_p05": 0.05, "_p95": 0.95}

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
    **{f"reentry{ending}": np.datetime64 for ending in _QUANTILES},
    **{f"lifetime{ending}_years": float for ending in _QUANTILES},
    "probability_5_years": float,
    "probability_25_years": float,
    "outliers": int,
    "powered_phases": str,
    "note": str,
}


@dataclass(frozen=True)
class Prediction:
    norad_id: int | None
    name: str | None
    subject: Subject
    lifetimes: Lifetimes | None

    def row(self, futures: Futures, end_of_mission_mjd: float | None = None) -> dict[str, object]:
        """All of `FIELDS`, with times as ISO 8601 and None for what is unknown or past the horizon."""
        subject, lifetimes = self.subject, self.lifetimes
        status, kind, notes = standing(subject, lifetimes, futures)
        row: dict[str, object] = dict.fromkeys(FIELDS)
        if (start := subject.start) is not None:
            row |= {
                "epoch": format_time(start.mjd),
                "altitude_km": start.altitude_km,
                "eccentricity": start.eccentricity,
            }
            row["inclination_deg"] = np.degrees(start.inclination_rad)
        if lifetimes is not None:
            for ending, share in _QUANTILES.items():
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
            "as_of": format_time(futures.as_of_mjd),
            "beta_m2_kg": subject.beta_m2_kg,
            "beta_sd_m2_kg": subject.beta_m2_kg * subject.beta_sd,
            "beta_source": subject.beta_source or None,
            "quality": subject.quality,
            "outliers": len(subject.outlier_mjd),
            "powered_phases": " ".join(
                f"{format_date(first)}/{format_date(last)}" for first, last in subject.powered_mjd
            )
            or None,
            "note": "; ".join(notes) or None,
        }
        return {key: plain_value(value) for key, value in row.items()}


@dataclass(frozen=True)
class Batch:
    predictions: list[Prediction]
    futures: Futures
    options: Options

    def rows(self) -> list[dict[str, object]]:
        ending = self.options.end_of_mission
        ending_mjd = None if ending is None else as_mjd(ending, "the end of the mission")
        return [prediction.row(self.futures, ending_mjd) for prediction in self.predictions]
