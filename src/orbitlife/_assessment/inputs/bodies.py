"""Each phase's body: what it keeps of the one before, and the β that follows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.schema import BodySection, MissionFile
from orbitlife._checks import require_between
from orbitlife._errors import InputError
from orbitlife._forecast.case import Phase
from orbitlife._forecast.inputs.input_warnings import beta_warnings, spacecraft_beta, spacecraft_warnings
from orbitlife._forecast.inputs.spacecraft import MASSES_KG, Spacecraft, checked_beta

# A body's checked values, each with the place that gave it, which may be an earlier phase.
Body = dict[str, Entry]
SIZES = {"area_m2", "shape", "beta_m2_kg"}


class PhaseBody(NamedTuple):
    """`spacecraft` is None where β was given by itself. `own_keys` are those that the phase states.

    `stowed` is the body at the top of the file, if the first phase makes it larger.
    """

    beta_m2_kg: float
    spacecraft: Spacecraft | None
    mass_kg: float | None
    own_keys: set[str]
    warnings: list[str]
    stowed: Phase | None


def phase_bodies(file: MissionFile, mission: Entry, known_beta_m2_kg: float | None) -> Iterator[PhaseBody]:
    """`known_beta_m2_kg` is that of a craft in flight, for a file that gives no size."""
    top = body = _body(file, mission)
    if known_beta_m2_kg is not None:
        top["beta_m2_kg"] = replace(mission.at("orbit", "elements"), value=known_beta_m2_kg)
    beta_before = None
    for number, section in enumerate(file.phases):
        entry = mission.at("phases", number)
        own = _body(section, entry)
        before, body = body, _carried_over(body, own, top)
        beta_m2_kg, spacecraft = _beta(body, own, entry)
        if spacecraft is None and beta_before is not None and "beta_m2_kg" not in own:
            beta_m2_kg = beta_before
            if "mass_kg" in own:
                if "mass_kg" not in before:
                    raise own["mass_kg"].error("the earlier mass is not given, so give this phase's β too")
                beta_m2_kg *= _mass_kg(before) / _mass_kg(body)
        beta_before = beta_m2_kg
        if spacecraft is None:
            mass_kg, warnings = _mass_kg(body) if "mass_kg" in body else None, beta_warnings(beta_m2_kg)
            if known_beta_m2_kg == beta_m2_kg:
                warnings = []
            unused = [key for key in ("cd", "attitude") if key in top and number == 0]
            warnings += [f"`{key}` is not used, since β is given by itself" for key in unused]
        else:
            mass_kg, warnings = spacecraft.flying_mass_kg, spacecraft_warnings(spacecraft)
        stowed = _stowed(top, entry, beta_m2_kg) if number == 0 and SIZES & set(own) else None
        if number == 0 and not (stowed and file.disposal_failure):
            warnings += [
                f"`{key}` at the top of the mission is not used, since the first phase replaces it"
                for key in top
                if key != "attitude" and (key not in body or body[key].value != top[key].value)
            ]
        yield PhaseBody(beta_m2_kg, spacecraft, mass_kg, set(own), warnings, stowed)


def _stowed(top: Body, entry: Entry, first_beta_m2_kg: float) -> Phase | None:
    try:
        beta_m2_kg, spacecraft = _beta(top, {}, entry)
    except InputError:
        return None
    return Phase(beta_m2_kg=beta_m2_kg, spacecraft=spacecraft) if beta_m2_kg < first_beta_m2_kg else None


def _body(section: BodySection, entry: Entry) -> Body:
    given = section.given(*BodySection.model_fields)
    return {key: replace(entry.at(key), value=value) for key, value in given.items()}


def _carried_over(before: Body, own: Body, top: Body) -> Body:
    """Return a phase's body: its own keys over the earlier ones.

    A new size replaces the whole of the old one, and one phase's fixed attitude does not outlast it.
    """
    dropped = {"attitude"}
    if SIZES & set(own) and SIZES & set(before):
        dropped |= {*SIZES, "panels_m2", "sail_m2"}
    kept = {key: entry for key, entry in before.items() if key not in dropped}
    if "attitude" in top:
        kept["attitude"] = top["attitude"]
    return kept | own


def _beta(body: Body, own: Body, phase: Entry) -> tuple[float, Spacecraft | None]:
    """Return β, and the spacecraft unless β was given by itself."""
    if not SIZES & set(body):
        raise phase.error("give `area_m2` or `shape`, with `mass_kg`, or else `beta_m2_kg`")
    if "beta_m2_kg" not in body:
        try:
            spacecraft = Spacecraft(**{key: entry.value for key, entry in body.items()})
            return spacecraft_beta(spacecraft), spacecraft
        except InputError as fault:
            raise body.get(fault.key or "", phase).error(fault.cause) from None
    for key in ("area_m2", "shape", "panels_m2", "sail_m2", "cd", "attitude"):
        if key in own or (key in body and key not in ("cd", "attitude")):
            raise body[key].error("it cannot be used with `beta_m2_kg`; give the mass and size, or else β")
    with body["beta_m2_kg"].blamed():
        return checked_beta(body["beta_m2_kg"].value), None


def _mass_kg(body: Body) -> float:
    with body["mass_kg"].blamed():
        require_between("the mass", body["mass_kg"].value, *MASSES_KG, "kg")
    return float(body["mass_kg"].value)
