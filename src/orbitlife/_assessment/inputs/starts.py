"""Where a mission starts: on a planned orbit, or where a craft in flight was last seen."""

import math
import re
from dataclasses import replace

from orbitlife._assessment.inputs.entries import Entry
from orbitlife._assessment.inputs.mission import Start
from orbitlife._assessment.inputs.schema import ANY_NODE, OrbitSection
from orbitlife._errors import InputError, blaming
from orbitlife._forecast.case import Beta, planned_elements
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit, clock_hours, node_source, orbit_from
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.pipeline import objects_in
from orbitlife._forecast.results.notes import standing
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._time import format_date, format_time, parse_time, to_mjd

_MOST_BSTAR_BETA_M2_KG = 0.1  # of a tumbling spacecraft
_IN_FLIGHT_KEYS = ("elements", "norad_id", "injection")
_STAND_IN_BETA_M2_KG = 0.02  # only keeps a history from being fitted; the phases' own β is flown


def mission_start(
    given: Orbit | OrbitSection, entry: Entry, options: Options, *, needs_beta: bool
) -> tuple[Start, list[str]]:
    """Return the start, and what a reader of the verdict should know of it."""
    with entry.blamed():
        if isinstance(given, Orbit):
            return _planned(given, OrbitSection()), []
        if given.elements is None:
            return _planned(_orbit(given), given), []
        for key in given.given():
            if key not in _IN_FLIGHT_KEYS:
                raise InputError("it cannot be used with `elements`, which give the whole orbit", key=key)
    try:
        return _in_flight(given, entry, options, needs_beta)
    except (InputError, OSError) as fault:
        named = getattr(fault, "key", "")
        raise entry.at(named if named in _IN_FLIGHT_KEYS else "elements").error(str(fault)) from None


def _orbit(section: OrbitSection) -> Orbit:
    given = section.given()
    for key in _IN_FLIGHT_KEYS:
        if key in given:
            raise InputError("it is used only with `elements`; a planned orbit starts at `epoch`", key=key)
    nodes = [key for key in ("raan_deg", "ltan", "ltdn") if key in given]
    if len(nodes) > 1:
        raise InputError(f"give `{nodes[0]}` or `{nodes[1]}`, not both", key=nodes[1])
    for key in {"ltan", "ltdn"} & set(given):
        with blaming(key):
            hours = clock_hours(given[key])
        if 0 < hours < 1 and "." in given[key]:
            raise InputError(f"{given[key]} could be hours or a share of the day; write HH:MM", key=key)
        if key == "ltdn":
            seconds = round(3600 * (hours + 12)) % 86400
            given["ltan"] = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    drawn = {"altitude_sd_km", "ltdn", "raan_deg" if section.raan_deg == ANY_NODE else ""}
    return orbit_from(**{key: value for key, value in given.items() if key not in drawn})


def _planned(orbit: Orbit, section: OrbitSection) -> Start:
    with blaming(None if orbit.eccentricity else "altitude_km"):
        planned_elements(orbit)
    # `today` must not move while the members fly.
    orbit = replace(orbit, epoch=format_time(as_mjd(orbit.epoch, "the epoch")))
    unknown = orbit.eccentricity > ECCENTRIC_ABOVE and node_source(orbit) == "default"
    return Start(orbit, section.altitude_sd_km or 0.0, any_node=unknown or section.raan_deg == ANY_NODE)


def _in_flight(
    section: OrbitSection, entry: Entry, options: Options, needs_beta: bool
) -> tuple[Start, list[str]]:
    # Late, since a planned orbit needs none of the readers.
    from orbitlife._elements.reader import read_elements

    elements = read_elements([entry.file_named("elements") or ""], with_states=True)
    if (section.norad_id or 0) % 1:
        raise InputError("expected a whole number", key="norad_id")
    ids = [] if section.norad_id is None else [int(section.norad_id)]
    given = None if needs_beta else Beta.given(_STAND_IN_BETA_M2_KG)
    environment, objects = objects_in(elements, ids, given, options, up_to_date=True)
    if len(objects) != 1:
        raise InputError(
            f"the file holds {len(objects)} objects; give one alone, or choose it with `norad_id`"
        )
    ((norad_id, _, find_state),) = objects
    state = find_state()
    notes = standing(state, None, environment).notes
    if state.start is None or state.case is None:
        advice = "" if state.start is None else "; give the mass and size, or `beta_m2_kg`"
        raise InputError(f"there is no flight to start from ({state.status}): {'; '.join(notes)}{advice}")
    if needs_beta and (
        state.status == "high_drag"
        or (state.beta.source == "bstar" and state.beta.m2_kg > _MOST_BSTAR_BETA_M2_KG)
    ):
        raise InputError(
            f"its β of {state.beta.m2_kg:.2g} m²/kg may be thrust or an attitude that will not last; "
            "give the mass and size, or `beta_m2_kg`"
        )
    if elements.rejections:
        notes.append(f"{len(elements.rejections)} part(s) of `elements` could not be read")
    mean = state.start
    orbit = Orbit(
        epoch=format_time(mean.mjd),
        altitude_km=float(mean.altitude_km),
        eccentricity=float(mean.eccentricity),
        inclination_deg=math.degrees(mean.inclination_rad),
        raan_deg=math.degrees(mean.raan_rad) % 360,
        arg_perigee_deg=math.degrees(mean.arg_perigee_rad) % 360,
    )
    # No later than the first set, nor than the start of the year in which it was launched.
    injection_mjd = min(
        [mean.mjd, *to_mjd(elements.sets["epoch"][elements.sets["norad_id"] == norad_id][:1])]
    )
    designator = elements.states[0].object_id if norad_id is None else elements.designators.get(norad_id, "")
    if re.match(r"(19[5-9]|20\d)\d-\d{3}", designator):
        injection_mjd = min(injection_mjd, parse_time(f"{designator[:4]}-01-01"))
    if section.injection is not None:
        with blaming("injection"):
            injection_mjd = as_mjd(section.injection, "the injection")
        if injection_mjd > mean.mjd:
            raise InputError(f"it is after the start, {format_date(mean.mjd)}", key="injection")
    start = Start(
        orbit,
        state=state,
        as_of_mjd=environment.as_of_mjd,
        beta=state.beta if needs_beta else None,
        days_in_flight=float(mean.mjd - injection_mjd),
        injection_guessed=section.injection is None,
    )
    return start, notes
