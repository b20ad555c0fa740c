"""Cleaning and fitting simulated histories of eccentric orbits."""

import numpy as np
import pytest
from histories import inputs
from transfer_histories import transfer_history

from orbitlife._ballistic.transfer_fit import fit_history
from orbitlife._propagation.mean_elements import MeanElements


def fitted(sets):
    return fit_history(inputs(), MeanElements.from_sets(sets))


@pytest.mark.parametrize(("perigee_km", "beta"), [(210, 0.015), (260, 0.004), (300, 0.5)])
def test_beta_and_the_perigee_come_back_through_the_noise(perigee_km, beta):
    sets, true, _ = transfer_history(perigee_km, beta=beta, noise_km=4.0)
    history = fitted(sets)
    assert history.drag.beta_m2_kg == pytest.approx(beta, rel=0.08)
    assert history.start.perigee_km == pytest.approx(true.perigee_km[-1], abs=1.5)
    assert history.perigee.scatter_km == pytest.approx(4.0, rel=0.3)
    assert (len(history.outlier_mjd), len(history.jump_mjd)) == (0, 0)


def test_sunlight_shows_a_light_object_that_feels_no_drag():
    history = fitted(transfer_history(2500, beta=2.0, days=400)[0])
    assert np.isnan(history.drag.first_mjd)
    assert history.radiation_m2_kg == pytest.approx(1.1, rel=0.1)
    assert history.drag.beta_m2_kg == pytest.approx(2.0, rel=0.4)


def test_without_drag_or_sunlight_beta_stays_unknown():
    drag = fitted(transfer_history(1500, 38_900, 63.4)[0]).drag
    assert np.isnan(drag.first_mjd)
    assert drag.beta_sd > 0.5


def test_outliers_and_cross_tags_are_left_out_even_at_the_end():
    sets, true, _ = transfer_history()
    sets["eccentricity"][[20, -1]] += 0.004
    sets["mean_motion_rev_day"][50] *= 1.05
    sets["raan_deg"][80:83] += 15
    history = fitted(sets)
    assert history.outlier_mjd == pytest.approx(true.mjd[[20, 50, 80, 81, 82, -1]], abs=1e-6)
    assert history.start.mjd == pytest.approx(true.mjd[-2], abs=1e-6)
    assert history.drag.beta_m2_kg == pytest.approx(0.015, rel=0.08)


def test_a_burn_is_found_and_kept_out_of_beta():
    sets, true, _ = transfer_history(260)
    axis_km = true.sma_m[60:] / 1e3
    sets["mean_motion_rev_day"][60:] *= (1 + 100 / axis_km) ** -1.5
    sets["eccentricity"][60:] = 1 - (1 - sets["eccentricity"][60:]) / (1 + 100 / axis_km)
    history = fitted(sets)
    assert history.jump_mjd.ravel() == pytest.approx(true.mjd[59:61], abs=1e-6)
    assert history.drag.beta_m2_kg == pytest.approx(0.015, rel=0.1)


def test_a_set_from_the_final_plunge_is_kept_after_a_gap():
    _, true, reentry_mjd = transfer_history(135, 15_000, days=1)
    sets, true, _ = transfer_history(135, 15_000, days=reentry_mjd - true.mjd[0] - 15)
    history = fitted(np.concatenate([sets[:-15], sets[-1:]]))
    assert true.sma_m[-16] - true.sma_m[-1] > 300e3
    assert history.start.mjd == pytest.approx(true.mjd[-1], abs=1e-6)
