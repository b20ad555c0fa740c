"""An assessment's results in words, for the terminal and the page."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from orbitlife._assessment.risk.screening import CASUALTY_LIMIT, COLLISION_LIMIT, MARGIN
from orbitlife._forecast.case import MOST_SPIRAL_ECCENTRICITY
from orbitlife._propagation.mean_elements import HIGHEST_PERIGEE_KM

Row = Mapping[str, Any]

NOT_ASSESSED = (
    "This is evidence for a filing, and no finding of compliance. "
    "Collision risk and casualty risk are only screened, and break-up and passivation are not assessed."
)
_NONE = "none is enough"
_STANDINGS = {
    "well_inside": "well inside",
    "over": "over",
    "too_close": "too close for a screening: use DAS or DRAMA",
}


def percent(share: float, members: int, required: float | None = None) -> str:
    """Return a probability that reads neither surer than the members can show, nor as enough when it is not.

    If none of n members fails, the rule of three bounds the chance at 3/n.
    """
    if required is not None and share < required and round(100 * share) >= 100 * required - 1e-9:
        return f"{math.floor(1000 * share + 1e-9) / 10:.1f}\xa0%"
    bound = min(math.ceil(300 / members), 99)
    if 100 * (1 - share) < 1:
        return f">{100 - bound}\xa0%"
    return f"<{bound}\xa0%" if 100 * share < 1 else f"{100 * share:.0f}\xa0%"


def chance(row: Row, field: str = "probability") -> str:
    return percent(row[field], row["members"], row["required_probability"])


def sampling_error(row: Row) -> str:
    return f"±\xa0{100 * row['probability_sd']:.1f}"


def small(value: float | None) -> str:
    return "–" if value is None else f"{value:.1e}".replace("e-0", "e-") if value else "0"


def risk_lines(row: Row) -> list[dict[str, str]]:
    """Return each risk beside its limit. Over 10 cm, the highest of the figures can decide too."""
    large, most = (small(row[f"collision_probability_10cm{more}"]) for more in ("", "_with_constellations"))
    lines = (
        (
            "collision, over 10 cm",
            large + f" ({most} with constellations)" * (most != large),
            COLLISION_LIMIT,
        ),
        ("collision, over 1 cm", small(row["collision_probability_1cm"]), COLLISION_LIMIT),
        ("expected casualties", small(row["casualty_expectation"]), CASUALTY_LIMIT),
    )
    fields = "collision_risk_10cm", "collision_risk_1cm", "casualty_risk"
    return [
        {"risk": title, "here": here, "limit": f"{limit:g}", "screening": standing(row, field)}
        for (title, here, limit), field in zip(lines, fields, strict=True)
    ]


def standing(row: Row, field: str) -> str:
    if row[field] is not None:
        return _STANDINGS[row[field]]
    if field == "casualty_risk":
        area_m2 = row["casualty_area_limit_m2"]
        return f"not judged: a casualty area below {area_m2 / MARGIN:.1f}\xa0m² is well inside"
    return "not judged: give the mass, so that β gives an area"


def day(time: str | None) -> str:
    return time[:10] if time else "past the horizon"


def years(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return "past the horizon"
    if abs(value) < 0.2:
        return f"{value * 365.25:.0f}\xa0days" if abs(value) > 0.005 else f"{value * 8766:.0f}\xa0h"
    return f"{value:.1f}\xa0years"


def span(value: float) -> str:
    """Return a length of time that the user gave, or a rule's."""
    return "1\xa0year" if value == 1 else f"{value:.4g}\xa0years"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def verdict(row: Row) -> str:
    sought = f"{100 * row['required_probability']:g}\xa0%"
    if row["verdict"] == "reached":
        return f"reaches {sought}"
    return f"below {sought}" if row["probability"] < row["required_probability"] else "too often fails"


def reentry(row: Row) -> str:
    if row["reentry"] is None:
        return f"most likely still in orbit {row['horizon_years']:g} years after the epoch"
    after = row["years_after_mission"]
    event = "the start" if row["epoch"] == row["end_of_mission"] else "the end of the mission"
    when = f"{years(abs(after))} {'before' if after < 0 else 'after'} {event}"
    return f"{day(row['reentry'])}, {when}"


def interval(row: Row) -> str:
    if row["reentry_p05"] is None:
        return "past the horizon"
    return f"{day(row['reentry_p05'])} to {day(row['reentry_p95'])}"


def highest_altitude(row: Row) -> str:
    if (km := row["highest_altitude_km"]) is None:
        return "already in flight" if row["node_source"] == "elements" else _NONE
    if row["eccentricity"] > MOST_SPIRAL_ECCENTRICITY:
        perigee_km = row["perigee_km"] + (km - row["altitude_km"]) * (1 - row["eccentricity"])
        return f"{km:,.0f}\xa0km (a perigee of {perigee_km:,.0f}\xa0km)"
    return f"{km:,.0f}\xa0km or more" if km == HIGHEST_PERIGEE_KM else f"{km:,.0f}\xa0km"


def least_size(row: Row) -> str:
    if row["least_beta_m2_kg"] is None:
        return _NONE
    if row["least_beta_m2_kg"] == 0:
        return "any"
    if row["least_area_m2"] is None:
        return f"β {row['least_beta_m2_kg']:g}\xa0m²/kg"
    sail = row["least_sail_m2"]
    with_sail = "" if sail is None else f" (a sail of {sail:g}\xa0m²)" if sail else " (no sail)"
    return f"{row['least_area_m2']:g}\xa0m²{with_sail}"


def burn(row: Row) -> str:
    perigee_km, delta_v = row["disposal_perigee_km"], row["disposal_delta_v_m_s"]
    if delta_v is None:
        return _NONE
    if perigee_km is None:
        return "none is needed"
    if delta_v < 0.5:
        return "the ability to burn is enough"
    return f"{perigee_km:,.0f}\xa0km, {math.ceil(delta_v)}\xa0m/s"


def spiral(row: Row) -> str:
    altitude_km, delta_v = row["spiral_altitude_km"], row["spiral_delta_v_m_s"]
    if delta_v is None:
        return "not for this orbit" if row["eccentricity"] > MOST_SPIRAL_ECCENTRICITY else _NONE
    if altitude_km is None:
        return "none is needed"
    return f"{altitude_km:,.0f}\xa0km, {math.ceil(delta_v)}\xa0m/s, {row['spiral_days']:,.0f}\xa0days"
