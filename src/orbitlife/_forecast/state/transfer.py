"""The state of an object in a transfer or Molniya orbit, from its element sets."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.own_history import quality
from orbitlife._ballistic.thrust import LEAST_PASSIVE_BETA_M2_KG, MOST_PASSIVE_BETA_M2_KG
from orbitlife._ballistic.transfer_fit import TYPICAL_BETA_M2_KG, TransferHistory, fit_history
from orbitlife._ballistic.transfer_links import subsampled
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Beta, FittedSpan
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.state.beta import BSTAR_DAYS, BSTAR_SCALE, with_bstar_beta
from orbitlife._forecast.state.initial_state import InitialState, noted
from orbitlife._forecast.state.screening import MOST_LAST_OUTLIERS
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import MeanElements, flyable, outside_limits
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import format_date

_FITTED_DAYS = 2 * DAYS_PER_YEAR
# In a transfer orbit's last weeks the sets' perigee is still too noisy, in air this steep, to take as it is.
_GRAZING_ECCENTRICITY = 0.1
_GRAZING_PERIGEE_KM = 200.0
# A set that follows such a gap, in the same plane and so much lower, is believed against the flight to it.
_BLIND_DAYS = 30.0
_SAME_PLANE_DEG = 1.5
_CLEAR_FALL_KM = 100.0
_LN_BETA_DRIFT = 0.1  # set on the development half of benchmarks/transfer_hindcast.py
_LONE_PERIGEE_SD_KM = 3.0  # likewise
_TYPICAL_SCALE = 1.0  # of ln β, among stages
_HIGHEST_BSTAR_PERIGEE_KM = 400.0  # above it, B* holds the Sun's and the Moon's doing rather than the air's
_TELLING_HISTORY_DAYS = 20.0  # if a history this long shows no drag, B* cannot know of any
# Sets that scatter more than this may be of the older kind, which lists the Sun's and the Moon's terms too.
_DOUBTFUL_SCATTER_KM = 8.0
# In fewer sets than this, or in such scattered ones, a jump does not prove a burn.
_LEAST_TRUSTED_SETS = 7
# No resonance lifts the axis this far.
_POWERED_RISE_KM = 200.0


def is_transfer(sets: Records) -> bool:
    """Return whether the last sets are too eccentric for the low orbits' cleaning and fit."""
    last = sets[-2 * MOST_LAST_OUTLIERS - 1 :]
    eccentricity = np.median(last["eccentricity"])
    if not _GRAZING_ECCENTRICITY < eccentricity <= ECCENTRIC_ABOVE:
        return bool(eccentricity > ECCENTRIC_ABOVE)
    with np.errstate(all="ignore"):
        return bool(np.median(MeanElements.as_listed(last).perigee_km) < _GRAZING_PERIGEE_KM)


def transfer_state(sets: Records, environment: Environment, given: Beta | None = None) -> InitialState:
    """Return the state from one object's known sets, if `is_transfer`."""
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(sets)
    usable = np.flatnonzero(flyable(elements) & (elements.eccentricity > _GRAZING_ECCENTRICITY / 2))
    if len(usable) == 0 or len(sets) - 1 - usable[-1] > MOST_LAST_OUTLIERS:
        return InitialState(
            "outside_limits", (outside_limits(elements[-1]) or "the last sets are of another orbit",)
        )
    usable = usable[elements.mjd[usable] > elements.mjd[usable[-1]] - _FITTED_DAYS]
    usable = usable[subsampled(elements.mjd[usable])]

    if len(usable) == 1:
        state = InitialState("ok", start=elements[usable[0]], perigee_sd_km=_LONE_PERIGEE_SD_KM)
    else:
        state = _from_history(
            _best_fit(sets[usable], environment, None if given is None else given.m2_kg), len(usable)
        )
        state = _caught_up(state, elements[usable[-1]])
    start = state.start
    assert start is not None
    if start.mjd < elements.mjd[-1]:
        state = noted(
            state,
            f"the set of {format_date(elements.mjd[-1])} does not fit the history and is not the start",
        )
    if len(state.outlier_mjd):
        state = noted(state, f"{len(state.outlier_mjd)} outlying or cross-tagged set(s) left out")
    if given is not None:
        return replace(
            state, beta=replace(given, quality=state.beta.quality, radiation_m2_kg=state.beta.radiation_m2_kg)
        )
    if state.status == "manoeuvring" or state.beta.source in ("history", "sunlight"):
        return state
    if np.ptp(elements.mjd[usable]) < _TELLING_HISTORY_DAYS and start.perigee_km < _HIGHEST_BSTAR_PERIGEE_KM:
        last = sets[np.argmin(np.abs(elements.mjd - start.mjd))]
        if (estimated := _from_bstar(state, last, environment)) is not None:
            return estimated
    if not np.isfinite(state.beta.m2_kg):
        state = replace(state, beta=Beta(TYPICAL_BETA_M2_KG, _TYPICAL_SCALE, "typical", quality=0.0))
    return noted(state, "the sets show no drag, so β is that of a typical stage, and may be far off")


def _caught_up(state: InitialState, last: MeanElements) -> InitialState:
    """Return the state moved on to its last set, if that was left out for falling fast unseen."""
    start = state.start
    assert start is not None
    if (
        last.mjd - start.mjd < _BLIND_DAYS
        or abs(np.degrees(last.inclination_rad - start.inclination_rad)) > _SAME_PLANE_DEG
        or start.altitude_km - last.altitude_km < _CLEAR_FALL_KM
    ):
        return state
    state = replace(
        state,
        start=last,
        outlier_mjd=state.outlier_mjd[:-1],
        beta=replace(state.beta, ln_scale=max(state.beta.ln_scale, BSTAR_SCALE), ln_per_perigee_km=0.0),
        perigee_sd_km=max(state.perigee_sd_km, _LONE_PERIGEE_SD_KM),
    )
    return noted(state, "the start is a lone set after a gap, across which the fitted β does not hold well")


def _best_fit(sets: Records, environment: Environment, given_beta_m2_kg: float | None) -> TransferHistory:
    inputs = environment.corrected_inputs()
    history = fit_history(inputs, MeanElements.from_sets(sets), given_beta_m2_kg)
    if history.perigee.scatter_km < _DOUBTFUL_SCATTER_KM:
        return history
    other = fit_history(inputs, MeanElements.as_listed(sets), given_beta_m2_kg)
    return other if other.perigee.scatter_km < 0.7 * history.perigee.scatter_km else history


def _from_history(history: TransferHistory, sets: int) -> InitialState:
    drag, end_mjd = history.drag, float(history.start.mjd)
    trusted = sets >= _LEAST_TRUSTED_SETS and history.perigee.scatter_km < _DOUBTFUL_SCATTER_KM
    state = InitialState(
        "ok",
        start=history.start,
        outlier_mjd=history.outlier_mjd,
        powered_mjd=history.jump_mjd if trusted else np.empty((0, 2)),
        perigee_sd_km=float(np.hypot(drag.higher_sd_km, _LONE_PERIGEE_SD_KM / sets)),
    )
    if len(history.jump_mjd) and not trusted:
        when = format_date(history.jump_mjd.max())
        state = noted(state, f"the orbit jumps on {when}, by a burn or by the error of a set")
    if history.unexplained_rise_km > _POWERED_RISE_KM:
        return replace(state, status="manoeuvring", powered_mjd=np.array([[end_mjd - 1, end_mjd]]))
    seen = np.isfinite(drag.first_mjd)
    beta = Beta(
        drag.beta_m2_kg,
        float(np.hypot(drag.beta_sd, _LN_BETA_DRIFT)),
        "history" if seen else "sunlight" if drag.beta_sd < _TYPICAL_SCALE / 2 else "typical",
        quality(drag.scatter, drag.intervals) if seen else 0.0,
        FittedSpan(drag.first_mjd, end_mjd, history.memory_days) if seen else None,
        ln_per_perigee_km=drag.ln_beta_per_km,
        radiation_m2_kg=history.radiation_m2_kg,
    )
    return replace(state, beta=beta)


def _from_bstar(state: InitialState, last: np.void, environment: Environment) -> InitialState | None:
    """Return the state with the β that gives B*'s decay in our air, if a passive object can have it."""
    assert state.start is not None
    start = state.start
    # The orbit itself, and the same with its perigee 1 km higher.
    both = replace(start, eccentricity=start.eccentricity - np.array([0, 1e3]) / start.sma_m)
    before = both.coasted(start.mjd - BSTAR_DAYS)
    drag_m, raised_m = tracks.drag_integrals(environment.corrected_inputs(), before[:], both[:]).drag_m
    beta_m2_kg = float(bstar_fall_m_day(last) * BSTAR_DAYS / drag_m)
    if not LEAST_PASSIVE_BETA_M2_KG <= beta_m2_kg <= MOST_PASSIVE_BETA_M2_KG:
        return None
    return with_bstar_beta(state, beta_m2_kg).with_beta(ln_per_perigee_km=float(np.log(drag_m / raised_m)))
