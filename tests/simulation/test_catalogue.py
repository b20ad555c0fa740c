import numpy as np
import pytest

from orbitlife._config.settings import Simulation
from orbitlife._elements.reader import read_elements
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._errors import InputError
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.flight import Body
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.propagate import propagate
from orbitlife._propagation.sgp4_orbit import satellite_record
from orbitlife._simulation.catalogue import simulate, write_inputs
from orbitlife._time import to_mjd

ATMOSPHERE = Atmosphere(read_space_weather())


@pytest.fixture(scope="module")
def noiseless():
    return simulate(Simulation(days=200, noise_m=0), ATMOSPHERE)


def test_the_decay_agrees_with_cowells(noiseless):
    histories = dict(noiseless.elements.histories())
    high, low = noiseless.truth[[1, np.nanargmax(noiseless.truth["reentry_mjd"])]]

    def flown(row, days):
        start = histories[row["norad_id"]][0]
        return propagate(start, Body(row["beta_m2_kg"]), ATMOSPHERE, days, "cowell", noiseless.correction)

    observed = MeanElements.from_sets(histories[high["norad_id"]][[0, 60]])
    assert np.ptp(flown(high, np.ptp(observed.mjd)).sma_m) == pytest.approx(np.ptp(observed.sma_m), rel=0.02)
    assert flown(low, 200).reentry_mjd == pytest.approx(low["reentry_mjd"], abs=2)


def test_bstar_lets_sgp4_follow_the_decay(noiseless):
    sets = dict(noiseless.elements.histories())[70009][:60]
    falls = []
    for element_set, days in zip(sets, np.diff(to_mjd(sets["epoch"])), strict=False):
        record = satellite_record(element_set)
        record.sgp4_tsince(days * 1440)
        falls.append((record.a - record.am) * record.radiusearthkm)
    assert sum(falls) == pytest.approx(np.ptp(MeanElements.from_sets(sets).altitude_km), rel=0.1)


def test_faults_are_where_the_truth_says():
    settings = Simulation(objects=7, days=120, manoeuvring_share=0.6, outlier_share=0.05)
    catalogue = simulate(settings, ATMOSPHERE)
    sound = catalogue.elements.sets[~catalogue.outliers]
    assert 0.02 < catalogue.outliers.mean() < 0.08
    assert 0 < np.isfinite(catalogue.truth["manoeuvre_mjd"]).sum() < 7
    for row in catalogue.truth:
        elements = MeanElements.from_sets(sound[sound["norad_id"] == row["norad_id"]])
        rise_km = np.diff(elements.altitude_km)
        assert rise_km.min() > -0.3
        assert rise_km.max() == pytest.approx(row["manoeuvre_km"], abs=0.2)
        if row["manoeuvre_km"]:
            assert (
                elements.mjd[rise_km.argmax()] <= row["manoeuvre_mjd"] <= elements.mjd[rise_km.argmax() + 1]
            )


def test_weekly_sets_are_repeatable_and_read_back(tmp_path):
    settings = Simulation(objects=200, days=70, set_interval_days=7, seed=5)
    catalogue = simulate(settings, ATMOSPHERE)
    assert np.array_equal(catalogue.elements.sets, simulate(settings, ATMOSPHERE).elements.sets)
    write_inputs(catalogue, *(tmp_path / name for name in ("sets", "spheres", "satellites")))
    read = read_elements([tmp_path / "sets"])
    assert len(read.sets) == len(catalogue.elements.sets) == pytest.approx(200 * 10, rel=0.1)
    assert len(set(read.designators.values())) == 200
    assert all(name.startswith("SIMULATED") for name in read.names.values())


def test_days_beyond_the_weather_are_refused():
    with pytest.raises(InputError, match="the space weather covers"):
        simulate(Simulation(start="2050-01-01"), ATMOSPHERE)
