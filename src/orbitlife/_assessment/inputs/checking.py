"""From a file's checked keys to a mission."""

from dataclasses import replace
from typing import Any

from orbitlife._assessment.inputs.bodies import SIZES, phase_bodies
from orbitlife._assessment.inputs.cautions import mission_cautions
from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.mission import Mission, Rule
from orbitlife._assessment.inputs.phases import mission_phases, with_fall
from orbitlife._assessment.inputs.schema import MissionFile, shipped_rules
from orbitlife._assessment.inputs.starts import mission_start
from orbitlife._assessment.risk.populations import read_population, read_profile
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.options import Options


def mission_from(entry: Entry, default_name: str, options: Options) -> Mission:
    """`options` bear only on a craft in flight, whose β may have to be fitted."""
    file = with_fall(entry.validated(MissionFile))
    has_size = bool(file.given(*SIZES) or file.phases[0].given(*SIZES))
    start, start_notes = mission_start(file.orbit, entry.at("orbit"), options, needs_beta=not has_size)
    bodies = list(phase_bodies(file, entry, None if start.beta is None else start.beta.m2_kg))
    phases, disposal, phase_notes = mission_phases(file, entry, bodies, start.orbit)
    if start.beta is not None and any(SIZES & body.own_keys for body in bodies):
        start = start.with_given_sizes()
    as_written = entry.plain()
    if (path := entry.at("orbit").file_named("elements")) is not None:
        as_written["orbit"]["elements"] = str(path.absolute())
    tables: dict[str, Any] = {}
    for key, read in (("population", read_population), ("flux_1cm", read_profile)):
        if (path := entry.file_named(key)) is not None:
            try:
                tables[key], as_written[key] = read(path), str(path.absolute())
            except (InputError, OSError) as fault:
                raise entry.at(key).error(str(fault)) from None
    mission = Mission(
        name=default_name if file.name is None else file.name,
        start=start,
        phases=phases,
        disposal=disposal,
        stowed=bodies[0].stowed,
        phases_from=lambda orbit: mission_phases(file, entry, bodies, orbit)[:2],
        rules=_rules(file, entry.at("rules")),
        source=entry.path or "",
        as_written=as_written,
        **file.given("probability", "disposal_failure", "beta_sd", "manoeuvrable", "casualty_area_m2"),
        **tables,
    )
    notes = [
        *(warning for body in bodies for warning in body.warnings),
        *file.notes,
        *(f"`{key}` has no value, and is taken as not given" for key in entry.empty_keys()),
        *start_notes,
        *phase_notes,
        *mission_cautions(mission),
    ]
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
