"""From a file's entries to a checked mission."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.mission import Mission, Phase
from orbitlife._assessment.inputs.rules import rules_from
from orbitlife._errors import InputError
from orbitlife._forecast.inputs import units
from orbitlife._forecast.inputs.input_warnings import beta_warnings, spacecraft_beta, spacecraft_warnings
from orbitlife._forecast.inputs.orbit import Orbit, orbit_from
from orbitlife._forecast.inputs.spacecraft import Spacecraft, checked_beta
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.results.cautions import orbit_cautions
from orbitlife._forecast.state.planned import planned_elements
from orbitlife._time import format_time

# Each key's unit, or None for text.
ORBIT_KEYS = {
    **dict.fromkeys(("altitude_km", "perigee_km", "apogee_km"), units.KM),
    **dict.fromkeys(("inclination_deg", "raan_deg", "arg_perigee_deg"), units.DEGREES),
    "eccentricity": units.PLAIN,
    "epoch": None,
    "ltan": None,
}
BODY_KEYS = {
    "mass_kg": units.KG,
    **dict.fromkeys(("area_m2", "panels_m2", "sail_m2"), units.M2),
    "beta_m2_kg": units.M2_PER_KG,
    "cd": units.PLAIN,
    "shape": None,
    "attitude": None,
}
_SHARES = {"probability": (0.01, 0.99), "disposal_failure": (0, 1), "beta_sd": (0, 2)}
MISSION_KEYS = ("name", "rules", "manoeuvrable", *_SHARES)
_PHASE_KEYS = ("name", "years", "hold_orbit", "perigee_km", *BODY_KEYS)
_SIZES = ("area_m2", "shape", "beta_m2_kg")
_MOST_MISSION_YEARS, _MOST_PHASES = 100.0, 20

# The words by which the checks of an orbit and of a spacecraft name a key.
_KEY_BY_WORD = {
    "argument of perigee": "arg_perigee_deg",
    "local time": "ltan",
    "RAAN": "raan_deg",
    "C_D": "cd",
    "box": "shape",
    **{key.split("_")[0]: key for key in (*ORBIT_KEYS, *BODY_KEYS) if key not in ("arg_perigee_deg", "cd")},
}


def mission_from(entry: Entry, default_name: str) -> Mission:
    given = entry.section((*MISSION_KEYS, "orbit", "phases", *BODY_KEYS))
    if "orbit" not in given:
        raise entry.error("`orbit` is missing")
    orbit = _orbit(given["orbit"])
    phases, slips = _phases(given, entry, orbit)
    shares: dict[str, Any] = {
        key: given[key].number(units.SHARE, span) for key, span in _SHARES.items() if key in given
    }
    mission = Mission(
        name=given["name"].text() if "name" in given else default_name,
        orbit=orbit,
        phases=phases,
        rules=rules_from(given.get("rules")),
        source=entry.path or "",
        as_written=entry.plain(),
        **shares,
    )
    if "manoeuvrable" in given:
        if not given["manoeuvrable"].flag() and mission.last_manoeuvre_years is not None:
            raise given["manoeuvrable"].error("it is false, but a phase holds its orbit or burns")
        mission = replace(mission, manoeuvrable=given["manoeuvrable"].flag())
    notes = [*slips, *orbit_cautions(orbit)]
    if len(phases) == 1:
        notes.append("there is only one phase, so the mission is taken to end at the epoch")
    if mission.disposal_failure and not mission.has_disposal_step:
        notes.append("the chance that the disposal fails has no effect, since the last phase changes nothing")
    return replace(mission, notes=tuple(dict.fromkeys(notes)))


def _orbit(entry: Entry) -> Orbit:
    if isinstance(entry.value, Orbit):
        orbit, given = entry.value, {}
    else:
        given = entry.section(ORBIT_KEYS)
        values = _values(given, ORBIT_KEYS)
        with _blaming(given, entry):
            orbit = orbit_from(**values)
    with _blaming({"perigee_km": given.get("altitude_km", entry)} | given, entry):
        planned_elements(orbit)
    # `today` must not move while the members fly.
    return replace(orbit, epoch=format_time(as_mjd(orbit.epoch, "the epoch")))


def _phases(top: dict[str, Entry], mission: Entry, orbit: Orbit) -> tuple[tuple[Phase, ...], list[str]]:
    """Return the phases, and the likely slips in them."""
    listed = top["phases"].items() if "phases" in top else [replace(mission, value={})]
    if not 0 < len(listed) <= _MOST_PHASES:
        raise top["phases"].error(f"expected 1 to {_MOST_PHASES} phases")
    body = {key: top[key] for key in BODY_KEYS if key in top}
    phases: list[Phase] = []
    slips, perigee_km = [], orbit.perigee_km
    for entry in listed:
        given = entry.section(_PHASE_KEYS) if entry.value is not None else {}
        before, body = body, _carried_over(body, given, top.get("attitude"))
        beta_m2_kg, spacecraft = _body(body, given, entry)
        if spacecraft is None and phases and "mass_kg" in given and "beta_m2_kg" not in given:
            if "mass_kg" not in before:
                raise given["mass_kg"].error("the earlier mass is not given, so give this phase's β too")
            beta_m2_kg = phases[-1].beta_m2_kg * _mass_kg(before) / _mass_kg(body)
        elif spacecraft is None and phases and "beta_m2_kg" not in given:
            beta_m2_kg = phases[-1].beta_m2_kg
        slips += beta_warnings(beta_m2_kg) if spacecraft is None else spacecraft_warnings(spacecraft)
        phase = Phase(
            name=given["name"].text() if "name" in given else "",
            years=_years(given, entry, last=entry is listed[-1]),
            beta_m2_kg=beta_m2_kg,
            spacecraft=spacecraft,
            hold_orbit="hold_orbit" in given and given["hold_orbit"].flag(),
        )
        if phase.hold_orbit and phase.years is None:
            raise given["hold_orbit"].error("the last phase is the fall; add a phase after the held one")
        if "perigee_km" in given:
            lowered_km = given["perigee_km"].number(units.KM, (-1000, 160_000))
            if lowered_km >= perigee_km:
                raise given["perigee_km"].error(
                    f"a burn must lower the perigee, which is {perigee_km:.0f} km"
                )
            phase, perigee_km = replace(phase, perigee_km=lowered_km), lowered_km
        phases.append(phase)
        if sum(each.years or 0 for each in phases) > _MOST_MISSION_YEARS:
            raise given["years"].error(f"the mission lasts over {_MOST_MISSION_YEARS:g} years")
    return tuple(phases), slips


def _years(given: dict[str, Entry], phase: Entry, last: bool) -> float | None:
    if last and "years" in given:
        raise given["years"].error(
            "the last phase lasts until re-entry, and the mission ends where it begins; "
            "add a phase after this one, which may be just `- {}`"
        )
    if not last and "years" not in given:
        raise phase.error("`years` is missing; only the last phase has none")
    return None if last else given["years"].number(units.YEARS, (1e-4, _MOST_MISSION_YEARS))


def _carried_over(
    before: dict[str, Entry], given: dict[str, Entry], attitude: Entry | None
) -> dict[str, Entry]:
    """Return a phase's body: its own keys over the earlier ones.

    A new size replaces the whole of the old one, and one phase's fixed attitude does not outlast it.
    """
    dropped = {"attitude"}
    if any(key in given for key in _SIZES) and any(key in before for key in _SIZES):
        dropped |= {*_SIZES, "panels_m2", "sail_m2"}
    kept = {key: entry for key, entry in before.items() if key not in dropped}
    return (
        kept | ({"attitude": attitude} if attitude else {}) | {k: given[k] for k in BODY_KEYS if k in given}
    )


def _body(body: dict[str, Entry], given: dict[str, Entry], phase: Entry) -> tuple[float, Spacecraft | None]:
    """Return β, and the spacecraft unless β was given by itself."""
    if not any(key in body for key in _SIZES):
        raise phase.error("give `area_m2` or `shape`, with `mass_kg`, or else `beta_m2_kg`")
    values = _values(body, BODY_KEYS)
    if "beta_m2_kg" not in body:
        with _blaming(body, phase):
            spacecraft = Spacecraft(**values)
            return spacecraft_beta(spacecraft), spacecraft
    for key in ("area_m2", "shape", "panels_m2", "sail_m2", "cd", "attitude"):
        if key in given or (key in body and key not in ("cd", "attitude")):
            raise body[key].error("it cannot be used with `beta_m2_kg`; give the mass and size, or else β")
    with body["beta_m2_kg"].blamed():
        return checked_beta(values["beta_m2_kg"]), None


def _mass_kg(body: dict[str, Entry]) -> float:
    return body["mass_kg"].number(units.KG, (1e-6, 1e7))


def _values(given: dict[str, Entry], keys: Mapping[str, units.Unit | None]) -> dict[str, Any]:
    return {
        key: entry.text() if (unit := keys[key]) is None else entry.number(unit)
        for key, entry in given.items()
    }


@contextmanager
def _blaming(given: dict[str, Entry], section: Entry) -> Iterator[None]:
    """A fault inside is given the line of the key that it names first, or else the section's."""
    try:
        yield
    except InputError as fault:
        named = [
            (fault.cause.index(word), key)
            for word, key in _KEY_BY_WORD.items()
            if key in given and word in fault.cause
        ]
        raise (given[min(named)[1]] if named else section).error(fault.cause) from None
