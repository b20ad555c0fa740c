"""The network fit on simulated catalogues, whose truth is known."""

from functools import cache

import numpy as np
import pytest
from histories import atmosphere, inputs

from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.network import fit_network
from orbitlife._ballistic.spheres import check_spheres
from orbitlife._config.settings import Simulation
from orbitlife._formats.calibration import read_calibration, write_calibration
from orbitlife._simulation.catalogue import simulate


@cache
def simulated(seed=1, interval_days=7):
    settings = Simulation(
        objects=140,
        seed=seed,
        days=365,
        set_interval_days=interval_days,
        manoeuvring_share=0.2,
        outlier_share=0.02,
    )
    catalogue = simulate(settings, atmosphere())
    sets, truth = catalogue.elements.sets, catalogue.truth
    spheres = dict(truth[truth["sphere"]][["norad_id", "beta_m2_kg"]].tolist())
    return catalogue, cleaned_intervals(link_sets(sets[linkable(sets, 0, np.inf)], inputs())), spheres


@cache
def fitted(seed=1, interval_days=7):
    return fit_network(*simulated(seed, interval_days)[1:])


def ln_errors(calibration, truth):
    rows = calibration.objects
    return np.log(
        rows["beta_m2_kg"] / truth["beta_m2_kg"][np.searchsorted(truth["norad_id"], rows["norad_id"])]
    )


def test_beta_is_recovered_and_its_intervals_hold_the_truth():
    # The scale's error is common to a whole catalogue, so coverage is judged over several.
    covered = []
    for seed, interval_days in [(1, 7), (2, 7), (3, 7), (4, 7), (5, 2), (6, 2)]:
        calibration = fitted(seed, interval_days)
        errors = ln_errors(calibration, simulated(seed, interval_days)[0].truth)
        assert len(errors) >= 135
        assert np.median(np.abs(errors)) < 0.02
        covered += list(np.abs(errors) < 1.645 * calibration.objects["beta_sd"])
    assert 0.84 < np.mean(covered) < 0.96


def test_the_planted_density_error_is_found():
    (catalogue, intervals, _), calibration = simulated(), fitted()
    where = ((intervals["start_mjd"] + intervals["end_mjd"]) / 2, intervals["altitude_km"])
    planted = catalogue.correction.at(*where)
    assert np.std(planted) > 0.06
    assert np.median(np.abs(calibration.correction.at(*where) - planted)) < 0.025


def test_without_spheres_only_the_scale_is_lost():
    catalogue, intervals, _ = simulated()
    calibration = fit_network(intervals, {})
    errors = ln_errors(calibration, catalogue.truth)
    assert np.isnan(calibration.ln_scale)
    assert np.exp(np.median(errors)) == pytest.approx(1.3, rel=0.12)
    assert np.median(np.abs(errors - np.median(errors))) < 0.02


def test_a_wrongly_listed_sphere_is_set_aside():
    catalogue, intervals, spheres = simulated()
    wrong = min(spheres)
    calibration = fit_network(intervals, spheres | {wrong: 1.5 * spheres[wrong]})
    verdicts = dict(calibration.spheres[["norad_id", "verdict"]].tolist())
    assert verdicts == dict.fromkeys(spheres, "used") | {wrong: "disagrees"}
    assert np.median(np.abs(ln_errors(calibration, catalogue.truth))) < 0.02


@pytest.mark.parametrize(
    ("listed", "verdicts"),
    [({1: 0.1, 2: 0.011}, ["disagrees", "used"]), ({1: 0.1}, ["disagrees"]), ({3: 0.1}, ["no_data"])],
)
def test_with_few_spheres_the_model_settles_a_gross_dispute(listed, verdicts):
    rows, _ = check_spheres(listed, {1: (np.log(0.01), 0.01), 2: (np.log(0.01), 0.01)})
    assert rows["verdict"].tolist() == verdicts


def test_away_from_the_data_the_correction_fades_and_its_uncertainty_grows():
    calibration = fitted()
    mjd, altitude_km = calibration.end_mjd + np.array([-100.0, 20, 200, 6000]), np.full(4, 500.0)
    correction, sd = calibration.continued().at(mjd, altitude_km), calibration.sd_at(mjd, altitude_km)
    assert correction[0] > 0.1
    assert correction[-1] == pytest.approx(0)
    assert (np.diff(sd) > 0).all()
    assert sd[0] < 0.05 < 0.2 < sd[-1]


def test_a_calibration_comes_back_from_its_file(tmp_path):
    write_calibration(fitted(), tmp_path / "calibration.nc")
    stored = read_calibration(tmp_path / "calibration.nc")
    np.testing.assert_equal(vars(stored.correction), vars(fitted().correction))
    for name in ("correction_sd", "objects", "spheres", "ln_scale", "density_model"):
        np.testing.assert_equal(getattr(stored, name), getattr(fitted(), name))
