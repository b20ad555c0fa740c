"""One object's forecast, and the row of a table that states it."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import OBJECT_FAULTS
from orbitlife._files.cells import plain_value
from orbitlife._forecast.ensemble import Lifetimes, fly_members
from orbitlife._forecast.futures import Futures
from orbitlife._forecast.subject import Subject
from orbitlife._time import format_date, format_time

_log = logging.getLogger(__name__)

KINDS = {"forecast": "forecast", "observed": "reconstruction", "constant": "constant_weather"}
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
        subject, lifetimes, assumed = self.subject, self.lifetimes, futures.assumptions
        status, kind, notes = subject.status, KINDS[assumed.weather], list(subject.notes)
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
            if row["reentry"] is None:
                status = "outlives_horizon"
                notes.insert(0, f"most likely still in orbit after {assumed.horizon_years:g} years")
            elif (
                assumed.weather == "forecast"
                and not status.startswith("manoeuvr")
                and lifetimes.quantile_mjd(0.95) < min(futures.as_of_mjd, futures.record.end_mjd)
            ):
                status, kind = "likely_down", KINDS["observed"]
            elif assumed.weather == "observed" and lifetimes.quantile_mjd(0.5) > futures.record.end_mjd:
                notes.append(f"the weather is forecast from {format_date(futures.record.end_mjd)} on")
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


def predicted(
    norad_id: int | None,
    name: str | None,
    find_subject: Callable[[], Subject],
    futures: Futures,
    keep_tracks: bool = False,
    on_member: Callable[[], None] | None = None,
) -> Prediction:
    """Whatever goes wrong with this object becomes its status, so that a batch goes on."""
    try:
        subject = find_subject()
        if subject.start is None or not np.isfinite(subject.beta_m2_kg):
            return Prediction(norad_id, name, subject, None)
        return Prediction(
            norad_id, name, subject, fly_members(subject, futures, None, keep_tracks, on_member)
        )
    except OBJECT_FAULTS as error:
        _log.info("object %s failed", norad_id, exc_info=True)
        return Prediction(norad_id, name, Subject("failed", (f"{type(error).__name__}: {error}",)), None)
