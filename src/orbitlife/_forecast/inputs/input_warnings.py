"""β with warnings for inputs that are likely in the wrong unit. Each gives the value then meant."""

import logging
from collections.abc import Iterable

from orbitlife._errors import InputError
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD, Spacecraft, checked_beta

_log = logging.getLogger(__name__)

# Whole spacecraft lie between solid metal spheres, near 0.0005 m²/kg, and small sails, near 1 m²/kg.
_USUAL_AREA_PER_MASS = (3e-4, 1.0)
_USUAL_BETA_M2_KG = (6e-4, 2.0)
# Free-molecular flow gives about 2 to 2.4 for compact bodies, and up to 4 for long ones.
_USUAL_CD = (1.5, 4.5)
# The CubeSat standard allows 2 kg a unit.
_USUAL_KG_PER_UNIT = (0.1, 10.0)
# No panel or sail is lighter than its film and booms, about 20 g/m².
_MOST_DEPLOYED_M2_KG = 50.0
# SGP4's reference density makes β this many times B*.
_BETA_PER_BSTAR = 12.741621


def beta_warnings(beta_m2_kg: float) -> list[str]:
    """Return a message if a β that was given by itself is unlike a spacecraft's."""
    if beta_m2_kg > _USUAL_BETA_M2_KG[1]:
        return [
            f"β = {beta_m2_kg:g} m²/kg is that of a large sail or a foil; if you meant m/(C_D·A) = "
            f"{beta_m2_kg:g} kg/m², β is {1 / beta_m2_kg:.3g} m²/kg"
        ]
    if beta_m2_kg < _USUAL_BETA_M2_KG[0]:
        return [
            f"β = {beta_m2_kg:g} m²/kg is less than that of solid metal; if that is an element set's B*, "
            f"β is about {_BETA_PER_BSTAR * beta_m2_kg:.3g} m²/kg"
        ]
    return []


def ballistic_coefficient(
    *,
    mass_kg: float | None = None,
    area_m2: float | None = None,
    shape: str | None = None,
    cd: float = DEFAULT_CD,
    panels_m2: float = 0.0,
    sail_m2: float = 0.0,
    attitude: str = "tumbling",
) -> float:
    """Return β = C_D·A/m in m²/kg, from a mean cross-section or a shape such as "3U" or "30x40x60cm".

    A CubeSat with no mass weighs 1.33 kg a unit. The attitude is tumbling, max_drag or min_drag.
    """
    spacecraft = Spacecraft(
        mass_kg=mass_kg,
        area_m2=area_m2,
        shape=shape,
        panels_m2=panels_m2,
        sail_m2=sail_m2,
        attitude=attitude,
        cd=cd,
    )
    warn(spacecraft_warnings(spacecraft))
    return spacecraft.beta_m2_kg


def spacecraft_beta(craft: Spacecraft) -> float:
    """Return its β. One outside the limits is an error, which names the likely mistake."""
    try:
        return checked_beta(craft.beta_m2_kg)
    except InputError as fault:
        warnings = _warnings_by_key(craft)
        raise InputError(
            "; ".join(warnings.values()) or fault.cause, key=next(iter(warnings), None)
        ) from None


def spacecraft_warnings(craft: Spacecraft) -> list[str]:
    """Return a message for each of the mass, the sizes and C_D that is unlike a spacecraft's."""
    return list(_warnings_by_key(craft).values())


def _warnings_by_key(craft: Spacecraft) -> dict[str, str]:
    mass_kg, units = craft.flying_mass_kg, craft.cubesat_units
    body_m2 = Spacecraft(mass_kg=mass_kg, area_m2=craft.area_m2, shape=craft.shape).mean_area_m2
    in_grams = f"if the mass is in grams, it is {mass_kg / 1e3:g} kg"
    in_tonnes = f"if the mass is in tonnes, it is {mass_kg * 1e3:g} kg"
    warnings = {}
    if units is not None:
        if not _USUAL_KG_PER_UNIT[0] <= mass_kg / units <= _USUAL_KG_PER_UNIT[1]:
            hint = f"; {in_grams}" if mass_kg > units else ""
            warnings["mass_kg"] = f"{mass_kg:g} kg is far from a {units:g}U's mass{hint}"
    elif body_m2 / mass_kg > _USUAL_AREA_PER_MASS[1]:
        key, meant = "shape", "check the unit of the box"
        if craft.shape is None:
            key, meant_m2 = "area_m2", body_m2 / 1e4
            beta_m2_kg = craft.cd * meant_m2 / mass_kg
            meant = f"if the area is in cm², it is {meant_m2:g} m² and β is {beta_m2_kg:.3g} m²/kg"
        warnings[key] = f"{body_m2:g} m² for {mass_kg:g} kg is a large sail or a foil; {meant}; {in_tonnes}"
    elif body_m2 / mass_kg < _USUAL_AREA_PER_MASS[0]:
        warnings["mass_kg"] = (
            f"{mass_kg:g} kg behind {body_m2:g} m² is denser than any spacecraft; {in_grams}"
        )
    for part, area_m2, most_m2_kg in (
        ("panels", craft.panels_m2, _USUAL_AREA_PER_MASS[1]),
        ("sail", craft.sail_m2, _MOST_DEPLOYED_M2_KG),
    ):
        if area_m2 / mass_kg > most_m2_kg:
            warnings[f"{part}_m2"] = (
                f"{area_m2:g} m² of {part} would outweigh {mass_kg:g} kg; "
                f"if that is in cm², it is {area_m2 / 1e4:g} m²"
            )
    if not _USUAL_CD[0] <= craft.cd <= _USUAL_CD[1]:
        warnings["cd"] = f"C_D = {craft.cd:g} is unlike any in orbit, where it is usually 2 to 2.4"
    if craft.shape is None and craft.attitude != "tumbling" and not (craft.panels_m2 or craft.sail_m2):
        warnings["attitude"] = "the attitude is not used, since the area is already the mean cross-section"
    return warnings


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        _log.warning("%s", message)
