"""An assessment as rows of a table: one for each rule."""

import numpy as np

from orbitlife._assessment.inputs.mission import FailedMission, Rule
from orbitlife._assessment.notes import assessment_notes
from orbitlife._assessment.pipeline import CONVENTIONAL_KEYS, Assessment
from orbitlife._assessment.risk.screening import COLLISION_KEYS
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._files.cells import plain_value
from orbitlife._forecast.case import Phase
from orbitlife._forecast.flights.lifetimes import QUANTILES
from orbitlife._forecast.inputs.orbit import node_local_time, node_source
from orbitlife._forecast.results.notes import KINDS
from orbitlife._forecast.results.rows import SETTING_FIELDS, setting_fields
from orbitlife._time import format_time

_ORBIT = "altitude_km perigee_km apogee_km eccentricity inclination_deg raan_deg arg_perigee_deg".split()  # noqa: SIM905
_ATTITUDES = {"tumbling": "tumbling", "max_drag": "held for most drag", "min_drag": "held for least drag"}

# The fields of a row, in order, with the type of a known value.
FIELDS: dict[str, type] = {
    "mission": str,
    "rule": str,
    "status": str,
    "deadline": np.datetime64,
    "probability": float,
    "required_probability": float,
    "verdict": str,
    **{f"reentry{ending}": np.datetime64 for ending in QUANTILES},
    "lifetime_years": float,
    "years_after_mission": float,
    "probability_as_planned": float,
    "probability_passive": float,
    "reentry_passive": np.datetime64,
    "limit_years": float,
    "clock": str,
    "clock_start": np.datetime64,
    "rule_source": str,
    "rule_date": str,
    **dict.fromkeys(("highest_altitude_km", "least_area_m2", "least_sail_m2", "least_beta_m2_kg"), float),
    **dict.fromkeys(("disposal_perigee_km", "disposal_delta_v_m_s", "planned_delta_v_m_s"), float),
    **{f"sweep_{which}_probability": float for which in ("least", "mean", "most")},
    **{f"lifetime_{key}_years": float for key in CONVENTIONAL_KEYS},
    "note": str,
    "kind": str,
    "as_of": np.datetime64,
    "epoch": np.datetime64,
    "end_of_mission": np.datetime64,
    **dict.fromkeys(_ORBIT, float),
    "ltan": str,
    "node_source": str,
    "phases": str,
    "beta_sd": float,
    "disposal_failure": float,
    **SETTING_FIELDS,
    **dict.fromkeys(
        ("probability_sd", "disposal_days", "disposal_success", "required_disposal_success"), float
    ),
    **dict.fromkeys(("spiral_altitude_km", "spiral_delta_v_m_s", "spiral_days", "altitude_sd_km"), float),
    "disposal_phase": int,
    "rule_checked": str,
    "collision_flux_10cm": float,
    **{f"collision_probability_{key}": float for key in COLLISION_KEYS},
    **dict.fromkeys(("casualty_area_m2", "casualty_area_limit_m2", "casualty_expectation"), float),
    **dict.fromkeys(("collision_risk_10cm", "collision_risk_1cm", "casualty_risk"), str),
    **dict.fromkeys(("population", "flux_1cm_source"), str),
}


def assessment_rows(assessed: Assessment | FailedMission) -> list[dict[str, object]]:
    """Return all of `FIELDS` for each rule, with None for what is unknown or past the horizon."""
    blank: dict[str, object] = dict.fromkeys(FIELDS)
    if isinstance(assessed, FailedMission):
        return [blank | {"mission": assessed.name, "status": "failed", "note": assessed.reason}]
    shared = blank | _inputs(assessed) | _lives(assessed) | _risks(assessed)
    if assessed.mission.start.any_node:
        shared |= {"raan_deg": None, "ltan": None, "node_source": "any"}
    rows = [shared | _judged(assessed, rule) | _advice(assessed, rule) for rule in assessed.mission.rules]
    return [{key: plain_value(value) for key, value in row.items()} for row in rows]


def body_text(phase: Phase) -> str:
    """Return a phase's size and attitude in words."""
    if (craft := phase.spacecraft) is None:
        return "β as given"
    parts = [craft.shape or f"{craft.area_m2:g} m²"]
    parts += [
        f"{m2:g} m² of {part}" for part, m2 in (("panels", craft.panels_m2), ("sail", craft.sail_m2)) if m2
    ]
    return ", ".join(
        [*parts, _ATTITUDES[craft.attitude]] if craft.shape or len(parts) > 1 else ["area as given"]
    )


def action_text(phase: Phase) -> str:
    """Return what is done to the orbit in a phase."""
    apsides = {"a perigee": phase.perigee_km, "an apogee": phase.apogee_km}
    target = " and ".join(f"{name} of {km:g} km" for name, km in apsides.items() if km is not None)
    if phase.has_target and phase.perigee_km == phase.apogee_km:
        target = f"an altitude of {phase.perigee_km:g} km"
    if phase.low_thrust:
        return f"spiral to {target}" + (f" with {phase.thrust_mn:g} mN" if phase.thrust_mn else "")
    then = "orbit held" if phase.hold_orbit else "free fall"
    if phase.years == 0:
        return f"burn to {target}"
    return f"burn to {target}, then {then}" if target else then


def _phase_text(phase: Phase) -> str:
    length = "to arrival" if phase.low_thrust else "to re-entry"
    parts = [length if phase.years is None else f"{phase.years:g} years", action_text(phase)]
    if (craft := phase.spacecraft) is not None:
        parts += [
            body_text(phase),
            f"{craft.flying_mass_kg:.6g} kg, {craft.mean_area_m2:.4g} m², C_D {craft.cd:g}",
        ]
    return ", ".join([*parts, f"β {phase.beta_m2_kg:.4g} m²/kg"])


def _time(mjd: float) -> str | None:
    return format_time(mjd) if np.isfinite(mjd) else None


def _inputs(assessed: Assessment) -> dict[str, object]:
    mission, orbit = assessed.mission, assessed.mission.orbit
    return {
        "mission": mission.name,
        "kind": KINDS[assessed.environment.options.weather],
        "as_of": format_time(assessed.environment.as_of_mjd),
        "epoch": format_time(mission.epoch_mjd),
        "end_of_mission": format_time(assessed.end_mjd),
        **{key: float(getattr(orbit, key)) for key in _ORBIT},
        "ltan": node_local_time(orbit.raan_deg, mission.epoch_mjd),
        "node_source": "elements" if mission.in_flight else node_source(orbit),
        "altitude_sd_km": mission.start.altitude_sd_km,
        "disposal_phase": mission.disposal + 1,
        "phases": "; ".join(map(_phase_text, mission.phases)),
        "beta_sd": mission.cases()[0].beta.ln_scale,
        "disposal_failure": mission.disposal_failure,
        **setting_fields(assessed.environment),
    }


def _lives(assessed: Assessment) -> dict[str, object]:
    mission, median_mjd = assessed.mission, assessed.quantile_mjd(0.5)
    return {
        "status": "ok" if np.isfinite(median_mjd) else "outlives_horizon",
        **{f"reentry{ending}": _time(assessed.quantile_mjd(share)) for ending, share in QUANTILES.items()},
        "lifetime_years": (median_mjd - mission.epoch_mjd) / DAYS_PER_YEAR,
        "years_after_mission": (median_mjd - assessed.end_mjd) / DAYS_PER_YEAR,
        "reentry_passive": _time(assessed.fallback.quantile_mjd(0.5)),
        "planned_delta_v_m_s": assessed.delta_v_m_s,
        "disposal_days": assessed.disposal_days,
        **{
            f"lifetime_{life.key}_years": (life.reentry_mjd - mission.epoch_mjd) / DAYS_PER_YEAR
            for life in assessed.conventional
        },
        "note": "; ".join(assessment_notes(assessed)) or None,
    }


def _risks(assessed: Assessment) -> dict[str, object]:
    risks = assessed.risks
    return {
        "collision_flux_10cm": risks.flux_10cm,
        **{f"collision_probability_{key}": curve[-1] for key, curve in risks.collisions.items()},
        "casualty_area_m2": assessed.mission.casualty_area_m2,
        "casualty_area_limit_m2": risks.casualty_area_limit_m2,
        "casualty_expectation": risks.casualty_expectation,
        **risks.standings,
        "population": risks.population,
        "flux_1cm_source": risks.source_1cm,
    }


def _judged(assessed: Assessment, rule: Rule) -> dict[str, object]:
    clock, found = assessed.mission.clock(rule), assessed.verdict(rule)
    planned, passive = assessed.timely(rule)
    return {
        "rule": rule.name,
        "deadline": format_time(assessed.deadline_mjd(rule)),
        "probability": found.probability,
        "probability_sd": found.sd,
        "required_probability": assessed.mission.required_probability(rule),
        "verdict": "reached" if found.reached else "not_reached",
        "probability_as_planned": planned.mean(),
        "probability_passive": passive.mean(),
        "disposal_success": assessed.success(rule),
        "required_disposal_success": round(rule.least_success, 6) or None,
        "limit_years": clock.limit_years,
        "clock": clock.event,
        "clock_start": format_time(assessed.start_mjd(clock.phase) - clock.earlier_days),
        "rule_source": rule.source,
        "rule_date": rule.date or None,
        "rule_checked": rule.checked or None,
    }


def _advice(assessed: Assessment, rule: Rule) -> dict[str, object]:
    if assessed.solutions is None:
        return {}
    found = assessed.solutions[rule.name]
    fields: dict[str, object] = {
        "highest_altitude_km": found.highest_altitude_km,
        "least_area_m2": found.least_area_m2,
        "least_sail_m2": found.least_sail_m2,
        "least_beta_m2_kg": found.least_beta_m2_kg,
        "disposal_perigee_km": found.burn and found.burn.height_km,
        "disposal_delta_v_m_s": found.burn and found.burn.delta_v_m_s,
        "spiral_altitude_km": found.spiral and found.spiral.height_km,
        "spiral_delta_v_m_s": found.spiral and found.spiral.delta_v_m_s,
        "spiral_days": found.spiral and found.spiral.days,
    }
    if (sweep := assessed.sweep) is None:
        return fields
    swept = sweep[assessed.mission.rules.index(rule)]
    return fields | {
        "sweep_least_probability": swept.min(),
        "sweep_mean_probability": swept.mean(),
        "sweep_most_probability": swept.max(),
    }
