"""From a file's checked keys to a mission: what carries over between phases, and what must agree."""

from dataclasses import replace

from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.mission import Mission, Rule
from orbitlife._assessment.inputs.schema import MOST_MISSION_YEARS, BodySection, MissionFile, shipped_rules
from orbitlife._checks import require_between
from orbitlife._errors import InputError
from orbitlife._forecast.case import Phase
from orbitlife._forecast.inputs.input_warnings import beta_warnings, spacecraft_beta, spacecraft_warnings
from orbitlife._forecast.inputs.spacecraft import MASSES_KG, Spacecraft, checked_beta
from orbitlife._forecast.results.notes import orbit_cautions

# A body's checked values, each with the place that gave it, which may be an earlier phase.
Body = dict[str, Entry]
_SIZES = {"area_m2", "shape", "beta_m2_kg"}


def mission_from(entry: Entry, default_name: str) -> Mission:
    file = entry.validated(MissionFile)
    phases, warnings = _phases(file, entry)
    mission = Mission(
        name=default_name if file.name is None else file.name,
        orbit=file.orbit,
        phases=phases,
        rules=_rules(file, entry.at("rules")),
        source=entry.path or "",
        as_written=entry.plain(),
        **file.given("probability", "disposal_failure", "beta_sd", "manoeuvrable"),
    )
    if file.manoeuvrable is False and mission.last_manoeuvre_years is not None:
        raise entry.at("manoeuvrable").error("it is false, but a phase holds its orbit or burns")
    notes = [*warnings, *orbit_cautions(file.orbit)]
    if len(phases) == 1:
        notes.append("there is only one phase, so the mission is taken to end at the epoch")
    if mission.disposal_failure and not mission.has_disposal_step:
        notes.append("the chance that the disposal fails has no effect, since the last phase changes nothing")
    return replace(mission, notes=tuple(dict.fromkeys(notes)))


def _rules(file: MissionFile, entry: Entry) -> tuple[Rule, ...]:
    if file.rules is None:
        return tuple(shipped_rules().values())
    rules: dict[str, Rule] = {}
    for number, named in enumerate(file.rules):
        for rule in named:
            if rules.setdefault(rule.name, rule) != rule:
                raise entry.at(number).error(f"two rules are named {rule.name!r}")
    if not rules:
        raise entry.error("expected at least one rule")
    return tuple(rules.values())


def _phases(file: MissionFile, mission: Entry) -> tuple[tuple[Phase, ...], list[str]]:
    """Return the phases, and the warnings for their bodies."""
    top = body = _body(file, mission)
    phases: list[Phase] = []
    warnings, perigee_km = [], file.orbit.perigee_km
    for number, section in enumerate(file.phases):
        entry = mission.at("phases", number)
        own = _body(section, entry)
        before, body = body, _carried_over(body, own, top)
        beta_m2_kg, spacecraft = _beta(body, own, entry)
        if spacecraft is None and phases and "beta_m2_kg" not in own:
            beta_m2_kg = phases[-1].beta_m2_kg
            if "mass_kg" in own:
                if "mass_kg" not in before:
                    raise own["mass_kg"].error("the earlier mass is not given, so give this phase's β too")
                beta_m2_kg = beta_m2_kg * _mass_kg(before) / _mass_kg(body)
        warnings += beta_warnings(beta_m2_kg) if spacecraft is None else spacecraft_warnings(spacecraft)
        flight = section.given("name", "years", "hold_orbit", "perigee_km")
        phase = Phase(beta_m2_kg=beta_m2_kg, spacecraft=spacecraft, **flight)
        _check_length(phase, entry, last=number == len(file.phases) - 1)
        if phase.perigee_km is not None:
            if phase.perigee_km >= perigee_km:
                cause = f"a burn must lower the perigee, which is {perigee_km:.0f} km"
                raise entry.at("perigee_km").error(cause)
            perigee_km = phase.perigee_km
        phases.append(phase)
        if sum(each.years or 0 for each in phases) > MOST_MISSION_YEARS:
            raise entry.at("years").error(f"the mission lasts over {MOST_MISSION_YEARS:g} years")
    return tuple(phases), warnings


def _check_length(phase: Phase, entry: Entry, *, last: bool) -> None:
    if last and phase.years is not None:
        raise entry.at("years").error(
            "the last phase lasts until re-entry, and the mission ends where it begins; "
            "add a phase after this one, which may be just `- {}`"
        )
    if last and phase.hold_orbit:
        raise entry.at("hold_orbit").error("the last phase is the fall; add a phase after the held one")
    if not last and phase.years is None:
        raise entry.error("`years` is missing; only the last phase has none")


def _body(section: BodySection, entry: Entry) -> Body:
    given = section.given(*BodySection.model_fields)
    return {key: replace(entry.at(key), value=value) for key, value in given.items()}


def _carried_over(before: Body, own: Body, top: Body) -> Body:
    """Return a phase's body: its own keys over the earlier ones.

    A new size replaces the whole of the old one, and one phase's fixed attitude does not outlast it.
    """
    dropped = {"attitude"}
    if _SIZES & set(own) and _SIZES & set(before):
        dropped |= {*_SIZES, "panels_m2", "sail_m2"}
    kept = {key: entry for key, entry in before.items() if key not in dropped}
    if "attitude" in top:
        kept["attitude"] = top["attitude"]
    return kept | own


def _beta(body: Body, own: Body, phase: Entry) -> tuple[float, Spacecraft | None]:
    """Return β, and the spacecraft unless β was given by itself."""
    if not _SIZES & set(body):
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
