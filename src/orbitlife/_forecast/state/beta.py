"""An object's β: from its own decay, from the catalogue, from its siblings or from B*."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import CleanHistory
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.own_history import Evidence, quality
from orbitlife._ballistic.thrust import (
    LEAST_PASSIVE_BETA_M2_KG,
    MOST_PASSIVE_BETA_M2_KG,
    MOST_SPACECRAFT_BETA_M2_KG,
)
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Beta, FittedSpan
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.state.initial_state import LATELY_DAYS, RECENT_DAYS, InitialState, noted
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import orbit_columns, packed
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import format_date

_MEMORY_DAYS = (
    5.0,
    11 * DAYS_PER_YEAR,
)  # β is fitted with a memory as long as the remaining life, within these
_PILOT_MEMORY_DAYS = 60.0
BSTAR_DAYS = 2.0  # about the span of the tracking that a set is fitted to
_LN_DRIFT_IF_STEADY = 0.02  # of β from its past mean
_LN_DRIFT_IF_CHANGED = 0.15  # in an object that lately manoeuvred or changed
# Siblings are of one design if three in four of them lie within a factor of their median.
_LEAST_SIBLINGS = 3
_SIBLING_FACTOR = 1.5
_SIBLING_SHARE = 0.75
_SIBLING_SCALE = 0.4

# Scales of ln β. Of real pairs of sets of passive objects, nine in ten give the object's β within a factor of
# 1.6 if days apart, and of 1.25 if a year apart. Across a burn, B* is the better guide.
BSTAR_SCALE = 0.5
_FEW_SETS_SCALE = 0.3
_FEW_DISTANT_SETS_SCALE = 0.15
MOST_THIN_SETS = 3
_DISTANT_DAYS = 180.0
_MOST_DISAGREEMENT = 2.0  # between the fall of a few sets and B*
_LEAST_DAYS = 3.0  # closer sets share their tracking
_PLUNGE_M = 2000.0  # only such a final fall shows within those days
_RESONANCE_M = 10.0  # resonances with the gravity field add about this to any fall
_THIN_SCALE = 0.25  # a less certain β rests on a thin history
_MOST_SCALE = 1.0

# Hardly any tumbling spacecraft has this β. Starlinks that showed it for three months on their way down had
# 0.3 to 0.8 of it in the next five. Debris keeps it, but a few months of sets cannot tell the two apart.
_HIGH_BETA_M2_KG = 0.1
_HIGH_DRAG_SCALE = 0.5
_STEERED_BELOW_KM = 600.0  # where drag is worth steering by
_STEERED_ECCENTRICITY = 0.01
_LONGEST_STEERING_DAYS = DAYS_PER_YEAR
_THRUSTER_M_DAY = 300.0  # drag gives so steady and fast a fall only to foil, and electric thrusters often do
_ENGINELESS = ("debris", "rocket body")  # of the SATCAT's types
_SPARSE_DAYS = 20.0  # sets further apart than this average the air's changes away
_DOUBTED_BELOW_KM = 700.0  # below this, debris falls as fast as thrusters lower, and `high_drag` says so
_LEAST_FOIL_INTERVALS = 3  # one or two can each hold a burn, or follow the air by chance


def with_estimated_beta(
    state: InitialState,
    last: np.void,
    history: CleanHistory | None,
    environment: Environment,
    siblings: Sequence[int] = (),
    object_type: str = "",
) -> InitialState:
    """The state with the best β there is. B* is of no use under power, since it holds the thrust."""
    while history is not None and (found := _fitted(state, last, history, environment)) is not None:
        fitted, rows = found
        if not _is_thrust(fitted, rows, history, object_type):
            return fitted
        history = history.powered_from(since_mjd := rows["start_mjd"][0])
        note = (
            f"the fall since {format_date(since_mjd)} needs β = {fitted.beta.m2_kg:.2g} m²/kg, which only "
            "foil has, and is not shown to follow the air; it counts as thrust"
        )
        state = noted(replace(state, powered_mjd=history.powered_mjd), note)
    listed = _from_catalogue(state, int(last["norad_id"]), environment)
    if state.days_since_powered < RECENT_DAYS:
        others = filter(None, [listed, _from_siblings(state, siblings, environment)])
        return next((each for each in others if each.beta.m2_kg <= MOST_SPACECRAFT_BETA_M2_KG), state)
    return listed or _checked_bstar(state, _from_bstar(state, last, environment), history, object_type)


def _is_thrust(state: InitialState, rows: Records, history: CleanHistory, object_type: str) -> bool:
    """Whether the intervals `rows` give a β that only foil has, and nothing shows that the object is foil."""
    assert state.start is not None
    if state.beta.m2_kg <= MOST_SPACECRAFT_BETA_M2_KG or object_type in _ENGINELESS:
        return False
    days = (rows["end_mjd"] - rows["start_mjd"])[rows["fall_m"] > _HIGH_BETA_M2_KG * rows["drag_m"]]
    lasted = days.sum() > _LONGEST_STEERING_DAYS
    if len(days) >= _LEAST_FOIL_INTERVALS and (lasted or history.follows_air_over(rows)):
        return False
    if object_type == "payload":
        return True
    # Most objects of unknown type with such a β are debris. Working craft keep to circular orbits.
    eccentric = state.start.eccentricity > _STEERED_ECCENTRICITY
    sparse = np.median(np.diff(history.path.mjd)) > _SPARSE_DAYS
    doubted_below_km = _DOUBTED_BELOW_KM if state.status == "high_drag" else _STEERED_BELOW_KM
    return not (eccentric or sparse or state.start.perigee_km < doubted_below_km)


def _checked_bstar(
    state: InitialState, stated: InitialState, history: CleanHistory | None, object_type: str
) -> InitialState:
    """`stated`, which has the β of B* if that is usable, unless the history or the type rules it out."""
    said = f"B* gives β = {stated.beta.m2_kg:.2g} m²/kg"
    if history is not None and stated.beta.m2_kg > history.most_beta_m2_kg:
        note = f"{said}, but the sets fall so little that it is below {history.most_beta_m2_kg:.2g}"
        return noted(state, f"{note}; give a longer history or a β", "no_decay")
    if not stated.beta.m2_kg > MOST_SPACECRAFT_BETA_M2_KG or object_type in _ENGINELESS:
        return stated
    note = f"{said}, as only foil, thrust or a poor fit just after launch does"
    if object_type == "payload":
        return noted(state, f"{note}; give a longer history or a β", "no_decay")
    return noted(stated, f"{note}; the date holds for debris or a sail, and for no other spacecraft")


def _fitted(
    state: InitialState, last: np.void, history: CleanHistory, environment: Environment
) -> tuple[InitialState, Records] | None:
    """The state with the β of its own fall, and the intervals that this rests on."""
    assert state.start is not None
    uncalibrated = environment.outruns_calibration(float(state.start.mjd))
    environment = environment.uncalibrated if uncalibrated else environment
    start, calibration = state.start, environment.calibration
    if len(history.intervals) == 0:
        return None
    end_mjd = float(history.intervals["end_mjd"][-1])
    anchored = (
        calibration is not None
        and calibration.correction.first_mjd < end_mjd < calibration.end_mjd + DAYS_PER_YEAR
    )
    inputs = environment.corrected_inputs(anchored=anchored)
    if calibration is None:
        evidence = Evidence.of(history.intervals, inputs.density_correction)
    else:
        times = history.intervals["start_mjd"]
        covered = (times > calibration.correction.first_mjd) & (times < calibration.end_mjd)
        evidence = Evidence.of(history.intervals, inputs.density_correction, covered)
    if (pilot := evidence.fit(_PILOT_MEMORY_DAYS)) is None:
        return None
    longest_mjd = start.mjd + _MEMORY_DAYS[1]
    track, _ = tracks.fly_track(
        inputs, packed(start), pilot.beta_m2_kg, RADIATION_PER_BETA * pilot.beta_m2_kg, longest_mjd
    )
    life_days = orbit_columns(track).mjd[-1] - start.mjd
    memory_days = float(np.clip(life_days, *_MEMORY_DAYS))
    fit = evidence.fit(memory_days) or pilot
    stepped = start.mjd - fit.step_mjd < LATELY_DAYS
    drift = _LN_DRIFT_IF_CHANGED if stepped or state.days_since_powered < LATELY_DAYS else _LN_DRIFT_IF_STEADY
    beta = Beta(
        fit.beta_m2_kg,
        float(np.hypot(fit.beta_sd, drift)),
        "history",
        quality(fit.scatter, len(evidence.intervals)),
        FittedSpan(fit.start_mjd, end_mjd, memory_days),
        anchored=anchored,
        uncalibrated=uncalibrated,
    )
    state = replace(state, beta=beta)
    if stepped:
        state = noted(
            state, f"β changed about {format_date(fit.step_mjd)}; only later sets are used", "beta_changed"
        )
    return _with_quality_flags(state, history, evidence, last, environment), evidence.intervals


def _from_catalogue(state: InitialState, norad_id: int, environment: Environment) -> InitialState | None:
    if environment.calibration is None:
        return None
    objects = environment.calibration.objects
    if len(rows := objects[objects["norad_id"] == norad_id]) == 0:
        return None
    row = rows[0]
    drift = _LN_DRIFT_IF_CHANGED if state.days_since_powered < LATELY_DAYS else _LN_DRIFT_IF_STEADY
    scale = float(np.hypot(row["beta_sd"], np.hypot(drift, row["scatter"] / 2)))
    worth = quality(row["scatter"], row["intervals"])
    return replace(state, beta=Beta(float(row["beta_m2_kg"]), scale, "catalogue", worth, anchored=True))


def _from_siblings(
    state: InitialState, siblings: Sequence[int], environment: Environment
) -> InitialState | None:
    """The median β of the launch's objects that a calibration saw fall, if they agree."""
    if environment.calibration is None or len(siblings) < _LEAST_SIBLINGS:
        return None
    objects = environment.calibration.objects
    betas = objects["beta_m2_kg"][np.isin(objects["norad_id"], siblings)]
    if len(betas) < _LEAST_SIBLINGS:
        return None
    median = float(np.median(betas))
    if np.mean(np.abs(np.log(betas / median)) < np.log(_SIBLING_FACTOR)) < _SIBLING_SHARE:
        return None
    state = replace(state, beta=Beta(median, _SIBLING_SCALE, "siblings", quality=0.0, anchored=True))
    return noted(
        state, f"β is that of {len(betas)} objects of its launch, and holds if it is built like them"
    )


def _from_bstar(state: InitialState, last: np.void, environment: Environment) -> InitialState:
    """The state with the decay that the set's makers saw, divided by our drag, as its β."""
    assert state.start is not None
    start = state.start
    before = start.coasted(start.mjd - BSTAR_DAYS)
    drag_m = tracks.drag_integrals(environment.corrected_inputs(), before, start).drag_m[0]
    beta_m2_kg = float(_stated_fall_m_day(last, start) * BSTAR_DAYS / drag_m)
    if not LEAST_PASSIVE_BETA_M2_KG <= beta_m2_kg <= MOST_PASSIVE_BETA_M2_KG:
        return noted(
            state, "neither the history nor B* shows a usable decay; give more sets or a β", "no_decay"
        )
    return with_bstar_beta(state, beta_m2_kg).with_beta(fitted=FittedSpan(before.mjd, start.mjd, BSTAR_DAYS))


def with_bstar_beta(state: InitialState, beta_m2_kg: float) -> InitialState:
    note = "β comes from one set's B* and may be off by a factor of two or more; give a history"
    return noted(replace(state, beta=Beta(beta_m2_kg, BSTAR_SCALE, "bstar", quality=0.0)), note, "bstar_only")


def _stated_fall_m_day(last: np.void, start: MeanElements) -> float:
    """The fall by B*, or in a form that has none, by the field that holds half the mean motion's rate."""
    if last["bstar_per_earth_radius"] != 0:
        return bstar_fall_m_day(last)
    return float(4 / 3 * start.sma_m * last["mean_motion_dot_rev_day2"] / last["mean_motion_rev_day"])


def _with_quality_flags(
    state: InitialState, history: CleanHistory, evidence: Evidence, last: np.void, environment: Environment
) -> InitialState:
    """The state with the status, the note and the spread of β that its evidence deserves."""
    rows = evidence.intervals
    days, fall_m = float(np.sum(rows["end_mjd"] - rows["start_mjd"])), float(rows["fall_m"].sum())
    sd = float(np.hypot(state.beta.ln_scale, _RESONANCE_M / max(fall_m, _RESONANCE_M / _MOST_SCALE)))
    state = state.with_beta(ln_scale=sd)
    if history.good_sets <= MOST_THIN_SETS:
        state = _from_few_sets(state, days, _from_bstar(state, last, environment))
    elif days < _LEAST_DAYS and fall_m < _PLUNGE_M:
        note = f"the sets show only {days:.1f} days of fall; give a longer history"
        state = _widened(state, BSTAR_SCALE, note, "thin_history")
    elif sd > _THIN_SCALE and fall_m * _THIN_SCALE < _PLUNGE_M:
        state = noted(state, f"the fall of {fall_m:,.0f} m is near the noise of the sets", "thin_history")
    plain_drag_m = history.intervals["drag_m"][-len(rows) :].sum()
    plain_beta_m2_kg = state.beta.m2_kg * rows["drag_m"].sum() / plain_drag_m
    follows_air = history.follows_air and len(rows) >= _LEAST_FOIL_INTERVALS
    if _may_be_steered(state, plain_beta_m2_kg, days, fall_m, follows_air):
        note = (
            f"β = {state.beta.m2_kg:.2g} m²/kg suits debris or a sail, but a spacecraft shows it only "
            "while it thrusts or is held broadside, and can then stay up several times longer; "
            "the interval is wider for that"
        )
        state = _widened(state, _HIGH_DRAG_SCALE, note, "high_drag")
    return state


def _from_few_sets(state: InitialState, days: float, stated: InitialState) -> InitialState:
    """The state as a few sets leave it. `stated` has the β of the last set's B*, if usable."""
    factor = stated.beta.m2_kg / state.beta.m2_kg if stated.beta.source == "bstar" else np.nan
    if days > _DISTANT_DAYS:
        return _widened(state, _FEW_DISTANT_SETS_SCALE, None, "thin_history")
    if factor > _MOST_DISAGREEMENT and stated.beta.m2_kg > _HIGH_BETA_M2_KG:
        # A burn between the sets may hide the fall of a spacecraft, but no spacecraft has this β.
        return _widened(state, BSTAR_SCALE, None, "thin_history")
    if abs(np.log(factor)) > np.log(_MOST_DISAGREEMENT):
        note = (
            f"the fall between the sets gives β = {state.beta.m2_kg:.2g} m²/kg, which B* contradicts, as "
            "after a burn; β comes from B*"
        )
        return noted(replace(stated, status=state.status, notes=state.notes), note, "thin_history")
    return _widened(state, BSTAR_SCALE if np.isnan(factor) else _FEW_SETS_SCALE, None, "thin_history")


def _may_be_steered(
    state: InitialState, beta_m2_kg: float, days: float, fall_m: float, follows_air: bool
) -> bool:
    """Whether the fall may be a steered one. `beta_m2_kg` and the limits are on the plain model."""
    assert state.start is not None
    if state.start.eccentricity > _STEERED_ECCENTRICITY or days > _LONGEST_STEERING_DAYS:
        return False
    low = bool(state.start.altitude_km < _STEERED_BELOW_KM)
    if beta_m2_kg > MOST_SPACECRAFT_BETA_M2_KG:
        return not follows_air and (low or fall_m > _THRUSTER_M_DAY * days)
    return low and beta_m2_kg > _HIGH_BETA_M2_KG


def _widened(state: InitialState, least_scale: float, note: str | None, status: str) -> InitialState:
    return noted(state.with_beta(ln_scale=max(state.beta.ln_scale, least_scale)), note, status)
