"""Reasons to doubt a fitted β: few sets, a small fall, or more drag than a spacecraft has."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitlife._ballistic.cleaning import CleanHistory
from orbitlife._ballistic.own_history import Evidence
from orbitlife._ballistic.thrust import MOST_SPACECRAFT_BETA_M2_KG
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.state.subject import Subject, noted

# Relative spreads of β. Of real pairs of sets of passive objects, nine in ten give the object's β within
# a factor of 1.6 if days apart, and of 1.25 if a year apart. Across a burn, B* is the better guide.
BSTAR_SD, _FEW_SETS_SD, _FEW_DISTANT_SETS_SD = 0.5, 0.3, 0.15
MOST_THIN_SETS = 3
_DISTANT_DAYS, _MOST_DISAGREEMENT = 180.0, 2.0
# Sets closer than this share their tracking. Only a final plunge shows within it.
_LEAST_DAYS, _PLUNGE_M = 3.0, 2000.0
# Resonances with the gravity field add about this to any fall.
_RESONANCE_M = 10.0
_THIN_SD, _MOST_SD = 0.25, 1.0

# Hardly any tumbling spacecraft has this β. Starlinks that showed it for three months on their way down had
# 0.3 to 0.8 of it in the next five. Debris keeps it, but a few months of sets cannot tell the two apart.
_HIGH_BETA_M2_KG, _HIGH_DRAG_SD = 0.1, 0.5
_STEERED_BELOW_KM, _STEERED_ECCENTRICITY, _LONGEST_STEERING_DAYS = 600.0, 0.01, DAYS_PER_YEAR
# Drag falls steadily at this rate only from foil, and electric thrusters often do.
_THRUSTER_M_DAY = 300.0


def with_doubts(
    subject: Subject, history: CleanHistory, evidence: Evidence, from_bstar: Callable[[], Subject]
) -> Subject:
    """The subject with the status, the note and the spread of β that its evidence deserves."""
    rows = evidence.intervals
    days, fall_m = float(np.sum(rows["end_mjd"] - rows["start_mjd"])), float(rows["fall_m"].sum())
    sd = float(np.hypot(subject.beta_sd, _RESONANCE_M / max(fall_m, _RESONANCE_M / _MOST_SD)))
    subject = replace(subject, beta_sd=sd)
    if history.good_sets <= MOST_THIN_SETS:
        subject = _from_few_sets(subject, days, from_bstar())
    elif days < _LEAST_DAYS and fall_m < _PLUNGE_M:
        note = f"the sets show only {days:.1f} days of fall; give a longer history"
        subject = _widened(subject, BSTAR_SD, note, "thin_history")
    elif sd > _THIN_SD and fall_m * _THIN_SD < _PLUNGE_M:
        subject = noted(subject, f"the fall of {fall_m:,.0f} m is near the noise of the sets", "thin_history")
    plain_drag_m = history.intervals["drag_m"][-len(rows) :].sum()
    plain_beta_m2_kg = subject.beta_m2_kg * rows["drag_m"].sum() / plain_drag_m
    if _may_be_steered(subject, plain_beta_m2_kg, days, fall_m, history.follows_air):
        note = (
            f"β = {subject.beta_m2_kg:.2g} m²/kg suits debris or a sail, but a spacecraft shows it only "
            "while it thrusts or is held broadside, and can then stay up several times longer; "
            "the interval is wider for that"
        )
        subject = _widened(subject, _HIGH_DRAG_SD, note, "high_drag")
    return subject


def _from_few_sets(subject: Subject, days: float, stated: Subject) -> Subject:
    """The subject as a few sets leave it. `stated` has the β of the last set's B*, if usable."""
    factor = stated.beta_m2_kg / subject.beta_m2_kg if stated.beta_source == "bstar" else np.nan
    if days > _DISTANT_DAYS:
        return _widened(subject, _FEW_DISTANT_SETS_SD, None, "thin_history")
    if abs(np.log(factor)) > np.log(_MOST_DISAGREEMENT):
        note = (
            f"the fall between the sets gives β = {subject.beta_m2_kg:.2g} m²/kg, which B* contradicts, as "
            "after a burn; β comes from B*"
        )
        return noted(replace(stated, status=subject.status, notes=subject.notes), note, "thin_history")
    return _widened(subject, BSTAR_SD if np.isnan(factor) else _FEW_SETS_SD, None, "thin_history")


def _may_be_steered(
    subject: Subject, beta_m2_kg: float, days: float, fall_m: float, follows_air: bool
) -> bool:
    """Whether the fall may be a steered one. `beta_m2_kg` and the limits are on the plain model."""
    assert subject.start is not None
    if subject.start.eccentricity > _STEERED_ECCENTRICITY or days > _LONGEST_STEERING_DAYS:
        return False
    low = bool(subject.start.altitude_km < _STEERED_BELOW_KM)
    if beta_m2_kg > MOST_SPACECRAFT_BETA_M2_KG:
        return not follows_air and (low or fall_m > _THRUSTER_M_DAY * days)
    return low and beta_m2_kg > _HIGH_BETA_M2_KG


def _widened(subject: Subject, least_sd: float, note: str | None, status: str) -> Subject:
    return noted(replace(subject, beta_sd=max(subject.beta_sd, least_sd)), note, status)
