"""What the header of a table of designs means: its units, its synonyms, and the columns that are remarks."""

import re
import unicodedata
from dataclasses import dataclass

from orbitlife._assessment.inputs.schema import MissionFile, OrbitSection, PhaseSection, Section
from orbitlife._files.checked_yaml import closest, without_unit
from orbitlife._forecast.inputs import units

# Each part of a mission file, as its columns with their keys. A new key of the schema gets a column.
OPERATIONS = {key: key for key in ("years", "hold_orbit", "attitude")}
DISPOSAL = {
    f"disposal_{key}": key
    for key in PhaseSection.model_fields
    if key not in ("name", "hold_orbit", "disposal", "manoeuvrable")
}
ORBIT = {key: key for key in OrbitSection.model_fields}
TOP = {key: key for key in MissionFile.model_fields if key not in ("orbit", "phases", "notes", *OPERATIONS)}
COLUMNS = (*TOP, *ORBIT, *OPERATIONS, *DISPOSAL)
_PARTS: list[tuple[type[Section], dict[str, str]]] = [
    (MissionFile, TOP),
    (OrbitSection, ORBIT),
    (PhaseSection, OPERATIONS | DISPOSAL),
]
UNITS = {
    column: units.DEGREES if key.endswith("_deg") else model.unit_of(key)
    for model, keys in _PARTS
    for column, key in keys.items()
}

# The chance that the disposal works, which is 1 less `disposal_failure`.
_SUCCESS = (
    "reliability disposal_reliability disposal_success disposal_success_probability disposal_success_rate "
    "disposal_probability success_probability probability_of_successful_disposal"
)
_SYNONYMS = {
    "name": "design design_name mission mission_name satellite satellite_name case",
    "epoch": "launch launch_date launch_epoch start_date epoch_date",
    "altitude_km": "alt orbit_altitude orbital_altitude mean_altitude initial_altitude injection_altitude",
    "altitude_sd_km": "altitude_sigma altitude_std",
    "perigee_km": "perigee_altitude perigee_height",
    "apogee_km": "apogee_altitude apogee_height",
    "eccentricity": "ecc",
    "inclination_deg": "inc incl",
    "arg_perigee_deg": "argp aop argument_of_perigee arg_of_perigee",
    "ltan": "mltan",
    "ltdn": "mltdn",
    "injection": "injection_date",
    "norad_id": "norad norad_cat_id",
    "mass_kg": "spacecraft_mass satellite_mass total_mass",
    "area_m2": "drag_area mean_area average_area cross_section cross_sectional_area",
    "panels_m2": "panel_area panels_area solar_panel_area",
    "sail_m2": "sail_area drag_sail drag_sail_area",
    "beta_m2_kg": "ballistic_coefficient ballistic_coeff bc",
    "cd": "drag_coefficient drag_coeff",
    "shape": "form_factor",
    "years": "duration mission_duration mission_length mission_life mission_lifetime design_life operations",
    "hold_orbit": "station_keeping stationkeeping",
    "manoeuvrable": "maneuverable",
    "rules": "rule",
    "disposal_failure": f"failure_probability disposal_failure_probability {_SUCCESS}",
}
_STEMS = {without_unit(column): column for column in COLUMNS if column != "disposal_years"} | {
    prefix + synonym: prefix + column
    for column, synonyms in _SYNONYMS.items()
    for prefix in ("", "disposal_")
    if prefix + column in COLUMNS
    for synonym in synonyms.split()
}
_SPANS = ("years", "yrs", "months", "weeks", "days")
_SPAN_STEMS = {"": "years", "mission": "years", "disposal": "disposal_years"}
# What a header may add to a column that has no unit.
_FORMATS = ("utc", "yyyymmdd", "hhmm", "h", "hours", "yn", "yesno", "truefalse", "fraction")
_DISPOSAL_WORDS = re.compile(r"\b(de orbit|deorbit|eol|end of life|pmd)\b")

_REMARK_STARTS = re.compile(r"(remark|comment|note|cost|price)s?(_|$)")
_REMARK_WORDS = re.compile(
    r"(remark|comment|note|description|owner|author|contact|cost|price|source|provider|vendor|supplier|site"
    r"|vehicle|status|manufacturer)s?"
)
_FLIGHT_WORDS = re.compile(
    r"(alt|altitude|height|perigee|apogee|periapsis|apoapsis|sma|axis|radius|period|ecc|eccentricity|inc"
    r"|inclination|raan|node|ltan|ltdn|anomaly|orbit|orbital|sso|epoch|launch|injection|tle|elements|mass"
    r"|weight|area|section|size|dimension|length|width|diameter|sail|dragsail|panel|array|tether|drag|cd|bc"
    r"|beta|ballistic|bstar|attitude|tumbling|pointing|shape|life|lifetime|duration|year|month|day|week|hold"
    r"|keeping|disposal|deorbit\w+|reentry|decay|burn|thrust|thruster|propulsion|propellant|fuel|isp|dv|delta"
    r"|deltav|man(oeuv|euv)\w+|reliability|failure|fail|success|probability|prob|confidence|rule|limit|solar"
    r"|δv|f10\w*|ap|density|casualty|sd|sigma|km|m2|cm2|kg|deg|mn|yr|amr)s?|[abeih]|a_m|time(_\w+)?"
)
_LONG_WORDS = ("altitude", "inclination", "eccentricity", "perigee", "apogee", "disposal", "reliability")


@dataclass(frozen=True)
class Column:
    """`name` is one of COLUMNS, and `unit` that of the bare numbers in it, if the header gives one."""

    name: str
    unit: str = ""
    is_success: bool = False


def words_of(header: str) -> list[str]:
    text = unicodedata.normalize("NFKC", header[:200]).lower().replace("β", "beta")
    words = " ".join(re.findall(r"[^\W_]+|[%°]", re.sub(r"[*^]", "", text)))
    return _DISPOSAL_WORDS.sub("disposal", words).split()


def column_for(header: str) -> Column | None:
    """Return what a header means, unless it is unknown or leaves the unit in doubt."""
    words = words_of(header)
    if (whole := "_".join(words)) in COLUMNS:
        return Column(whole)
    for count in range(len(words), -1, -1):
        stem = "_".join(words[:count])
        written = "".join(word for word in words[count:] if word not in ("in", "per"))
        name = _SPAN_STEMS[stem] if stem in _SPAN_STEMS and written in _SPANS else _STEMS.get(stem)
        if name is None:
            continue
        unit, is_success = UNITS[name], stem in _SUCCESS.split()
        for spelling in (*unit.factors, *unit.inverses) if unit else ():
            if spelling.replace("/", "") == written:
                return Column(name, spelling, is_success)
        if unit is None and written in _FORMATS and name != "name":
            return Column(name, written)
        if written in ("", "fraction") and unit in (None, units.PLAIN, units.SHARE, units.DEGREES):
            return Column(name, "", is_success)
    return None


def refusal(header: str) -> str | None:
    """Return why a column that is not understood may not be passed over, or None if it may."""
    words = words_of(header)
    name, outside_brackets = "_".join(words), words_of(re.split(r"[(\[]", header)[0])
    if _REMARK_STARTS.match(name) or _REMARK_WORDS.fullmatch("".join(outside_brackets[-1:])):
        return None
    if words[:1] in (["lifetime"], ["life"]):
        return "it could be the time of operations or the time in orbit; call the first `years`"
    if _STEMS.get(name, "").endswith("beta_m2_kg"):
        return "give its unit in the header, m2/kg or kg/m2"
    if name != "disposal" and (close := _STEMS.get(name) or closest(name, COLUMNS)):
        return None if close == "name" else f"did you mean `{close}`?"
    misspelled = (closest(word, _LONG_WORDS) for word in words)
    if (
        _FLIGHT_WORDS.fullmatch(name)
        or any(_FLIGHT_WORDS.fullmatch(w) for w in words if w[1:])
        or any(misspelled)
    ):
        return (
            "it may bear on the verdict, so it is not passed over. If it is only a remark, "
            f"start its name with `note`. The columns are {', '.join(COLUMNS)}"
        )
    return None
