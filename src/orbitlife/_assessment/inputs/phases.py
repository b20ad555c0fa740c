"""What each phase does to the orbit, and which phases are the disposal."""

import re
from dataclasses import replace

from orbitlife._arrays import Floats
from orbitlife._assessment.inputs.bodies import PhaseBody
from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.mission import passive
from orbitlife._assessment.inputs.schema import MOST_MISSION_YEARS, MissionFile, PhaseSection
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._errors import InputError
from orbitlife._forecast.case import MOST_SPIRAL_ECCENTRICITY, Phase, planned_elements
from orbitlife._forecast.flights.low_thrust import LONGEST_SPIRAL_DAYS, vacuum_delta_v_m_s
from orbitlife._forecast.flights.manoeuvres import burned
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._propagation.averaged.packing import orbit_columns, packed
from orbitlife._propagation.mean_elements import HIGHEST_PERIGEE_KM

# A briefer or a slighter thrust is a lone burn, and shows no lasting ability to manoeuvre.
_LEAST_SPIRAL_DAYS = 1.0
_LEAST_SPIRAL_M_S = 5.0  # about 10 km of height
_LEAST_CHANGE_M_S = 0.1
_SAME_HEIGHT_KM = 1e-3
_NAMES_A_DISPOSAL = re.compile(r"\s*(dispos|de-?orbit)", re.I)
# Panels open, and propellant is spent, in any mission.
_NO_DISPOSAL_KEYS = {"panels_m2", "mass_kg"}


def with_fall(file: MissionFile) -> MissionFile:
    """Return the file with an empty phase after a last one that ends, as a spiral does."""
    last = file.phases[-1]
    ends = last.given("years", "thrust_mn") and last.given("altitude_km", "apogee_km", "perigee_km")
    return file.model_copy(update={"phases": [*file.phases, PhaseSection()]}) if ends else file


def mission_phases(
    file: MissionFile, mission: Entry, bodies: list[PhaseBody], orbit: Orbit
) -> tuple[tuple[Phase, ...], int, list[str]]:
    """Return the phases, the index of the first that is part of the disposal, and what was assumed."""
    phases: list[Phase] = []
    lowering, notes = [], []
    planned, last = packed(planned_elements(orbit)), len(bodies) - 1
    for number, (section, body) in enumerate(zip(file.phases, bodies, strict=True)):
        with mission.at("phases", number).blamed():
            phase, after = checked_manoeuvre(_phase(section, body, last=number == last), planned)
            still = number == 0 or phases[-1].hold_orbit
            if still and phase.low_thrust and vacuum_delta_v_m_s(planned, phase) < _LEAST_CHANGE_M_S:
                raise InputError(
                    "the craft is at that height already; to stay there, give `hold_orbit: true`"
                )
            phases.append(phase)
            if sum(each.years or 0 for each in phases) > MOST_MISSION_YEARS:
                raise InputError(f"the mission lasts over {MOST_MISSION_YEARS:g} years", key="years")
        lowering.append(bool(_lower(after, planned)))
        planned = after
    disposal = _disposal(file, mission, phases, bodies, lowering)
    written = len(mission.at("phases").items())
    if disposal < written - 1 and not file.phases[disposal].disposal:
        marked = any(section.disposal for section in file.phases)
        cause = "nothing in the later phases could fail" if marked else "no phase has `disposal: true`"
        notes.append(f"{cause}, so the mission is taken to end where phase {disposal + 1} begins")
    for number, (section, phase) in enumerate(zip(file.phases, phases, strict=True)):
        able = section.manoeuvrable
        if able is None and (file.manoeuvrable is False or number < disposal):
            able = file.manoeuvrable
        if able is None and phase.low_thrust and not phase.manoeuvrable:
            notes.append(f"the spiral of phase {number + 1} is so slight that it counts as a lone burn")
        if able is False and phase.manoeuvrable:
            notes.append(
                f"phase {number + 1} is powered, but as stated the craft cannot avoid a collision in it"
            )
        phases[number] = replace(
            phase,
            manoeuvrable=phase.manoeuvrable if able is None else able,
            # A working orbit is reached from above or below. A disposal that lowers never climbs back.
            raises=phase.raises and (number < disposal or not lowering[number]),
        )
    if phases[-1].manoeuvrable:
        notes.append("the last phase has no end, so its ability to manoeuvre counts only at its start")
    return tuple(phases), disposal, notes


def _phase(section: PhaseSection, body: PhaseBody, *, last: bool) -> Phase:
    phase = Phase(
        beta_m2_kg=body.beta_m2_kg,
        spacecraft=body.spacecraft,
        mass_kg=body.mass_kg,
        **section.given("name", "years", "hold_orbit", "perigee_km", "apogee_km", "thrust_mn"),
    )
    if (altitude_km := section.altitude_km) is not None:
        if phase.has_target:
            raise InputError("give the altitude of a circular orbit, or else the apsides", key="altitude_km")
        phase = replace(phase, perigee_km=altitude_km, apogee_km=altitude_km)
    if phase.thrust_mn is not None:
        if not phase.has_target:
            raise InputError(
                "a thrust needs a target: `altitude_km`, `apogee_km` or `perigee_km`", key="thrust_mn"
            )
        if phase.years is not None:
            raise InputError("give the thrust or the time for the spiral, not both", key="thrust_mn")
        if body.mass_kg is None:
            raise InputError("a thrust needs `mass_kg`", key="thrust_mn")
        phase = replace(phase, low_thrust=True, thrust_m_s2=1e-3 * phase.thrust_mn / body.mass_kg)
    elif phase.apogee_km is not None and phase.years is not None:
        phase = replace(phase, low_thrust=True)
    if phase.hold_orbit and phase.low_thrust:
        raise InputError("reach the target in one phase, and hold it in the next", key="hold_orbit")
    if last and phase.hold_orbit:
        raise InputError("the last phase is the fall; add a phase after the held one", key="hold_orbit")
    if last and phase.years is not None:
        raise InputError(
            "the last phase lasts until re-entry; leave `years` out if this phase is the disposal, or add "
            "the phase `- {disposal: true}` after it if it is part of the mission",
            key="years",
        )
    if not last and phase.years is None and not phase.low_thrust:
        if phase.hold_orbit or not phase.has_target:
            raise InputError("`years` is missing; only a manoeuvre and the last phase need none")
        phase = replace(phase, years=0.0)
    return replace(phase, raises=phase.apogee_km is not None, manoeuvrable=phase.hold_orbit or None)


def checked_manoeuvre(phase: Phase, planned: Floats) -> tuple[Phase, Floats]:
    """Return the checked phase, and the packed orbit that it would leave if there were no drag."""
    if not phase.has_target:
        return phase, planned
    before, key = orbit_columns(planned), "perigee_km" if phase.apogee_km is None else "apogee_km"
    perigee_km = float(before.perigee_km) if phase.perigee_km is None else phase.perigee_km
    if phase.apogee_km is None and perigee_km >= before.perigee_km - _SAME_HEIGHT_KM:
        raise InputError(f"a burn must lower the perigee, which is {before.perigee_km:.0f} km", key=key)
    if phase.apogee_km is not None and phase.apogee_km < perigee_km - _SAME_HEIGHT_KM:
        cause = f"it is below the perigee, {perigee_km:.0f} km; for a circular orbit give `altitude_km`"
        raise InputError(cause, key=key)
    if perigee_km > HIGHEST_PERIGEE_KM + _SAME_HEIGHT_KM:
        raise InputError(f"no perigee above {HIGHEST_PERIGEE_KM:,.0f} km can be flown", key="perigee_km")
    after, _ = burned(planned, phase)
    if not phase.low_thrust:
        return phase, after
    if max(before.eccentricity, orbit_columns(after).eccentricity) > MOST_SPIRAL_ECCENTRICITY:
        raise InputError(
            f"low thrust is flown only up to an eccentricity of {MOST_SPIRAL_ECCENTRICITY:g}; "
            "for impulses, leave out `years` and `thrust_mn`"
        )
    days, delta_v_m_s = phase.days, vacuum_delta_v_m_s(planned, phase)
    if phase.thrust_m_s2 is not None:
        days = delta_v_m_s / phase.thrust_m_s2 / SECONDS_PER_DAY
        if days > LONGEST_SPIRAL_DAYS:
            cause = (
                f"{phase.thrust_mn:g} mN would need {days / DAYS_PER_YEAR:,.0f} years; newtons are written 1N"
            )
            raise InputError(cause, key="thrust_mn")
    lasting = days >= _LEAST_SPIRAL_DAYS and delta_v_m_s >= _LEAST_SPIRAL_M_S
    return replace(phase, manoeuvrable=lasting or None), after


def _lower(after: Floats, before: Floats) -> bool:
    new, old = orbit_columns(after), orbit_columns(before)
    return bool(min(new.perigee_km - old.perigee_km, new.altitude_km - old.altitude_km) < -_SAME_HEIGHT_KM)


def _disposal(
    file: MissionFile, mission: Entry, phases: list[Phase], bodies: list[PhaseBody], lowering: list[bool]
) -> int:
    """Return the marked start of the disposal, or else the earliest that the phases suggest.

    An earlier start is the less favourable one: the clocks start sooner, and a failure takes more away.
    """
    sails_m2 = [0.0, *(phase.spacecraft.sail_m2 if phase.spacecraft else 0.0 for phase in phases)]
    opening = [sails_m2[number + 1] > sails_m2[number] for number in range(len(phases))]
    growing = [bodies[0].stowed is not None] + [
        phase.beta_m2_kg > max(before.beta_m2_kg, passive(before).beta_m2_kg)
        and bool(body.own_keys - _NO_DISPOSAL_KEYS)
        for before, phase, body in zip(phases, phases[1:], bodies[1:], strict=False)
    ]
    steps = [number for number, each in enumerate(zip(lowering, opening, growing, strict=True)) if any(each)]
    marks, last = [section.disposal for section in file.phases], len(phases) - 1
    after_mission = max((number + 1 for number, mark in enumerate(marks) if mark is False), default=0)
    marked = marks.index(True) if True in marks else None
    if after_mission > (last if marked is None else marked):
        raise mission.at("phases", after_mission - 1, "disposal").error("the disposal lasts until re-entry")
    held = max((number + 1 for number, phase in enumerate(phases) if phase.hold_orbit), default=0)
    if (start := marked) is None:
        free = range(max(held, after_mission), len(phases))
        acts = [number for number in free if number and (lowering[number] or opening[number])]
        if lowering[0] and 0 in free and 1 in acts:
            acts.append(0)
        named = [
            each for each in range(after_mission, last + 1) if _NAMES_A_DISPOSAL.match(phases[each].name)
        ]
        # A raise at launch is to a working orbit, unless nothing but the fall comes after it.
        moved = [each for each in free if phases[each].has_target and (each or lowering[0] or last == 1)]
        grown = [each for each in free if each and growing[each] and not named]
        start = min([last, *acts, *named, *sorted(moved + grown)[-1:]])
    # A chance of failure must have something to take away. What a craft does before it holds its orbit is
    # part of its mission, unless the file leaves the disposal open and the step is a lowering or a sail.
    step = max(steps, default=start)
    idle = step < start and phases[-1].beta_m2_kg <= phases[start - 1].beta_m2_kg
    doubtful = step >= held or opening[step] or (lowering[step] and marked is None)
    return step if file.disposal_failure and idle and doubtful else start
