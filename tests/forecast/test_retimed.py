import numpy as np
import pytest
from histories import START_MJD, atmosphere

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._forecast.flights import retimed
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.flights.exposure import Exposure
from orbitlife._forecast.futures.skies import Assumptions, Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.mean_elements import MeanElements


@pytest.fixture(scope="module")
def ensemble():
    futures = Futures(atmosphere().weather, None, START_MJD, Assumptions(members=32, horizon_years=60))
    return futures, Exposure(futures, START_MJD - 1000, START_MJD + 60 * 365.25)


def subject(perigee_km, eccentricity=0.001, age_days=0):
    sma_m = (EARTH_RADIUS_M + 1e3 * perigee_km) / (1 - eccentricity)
    return Subject("ok", (), MeanElements(START_MJD - age_days, sma_m, eccentricity, 1.3, 2.0), 0.02, 0.1)


@pytest.mark.parametrize(
    "case", [subject(320), subject(450), subject(550), subject(300, 0.05), subject(380, age_days=700)]
)
def test_a_few_flights_give_the_full_ensembles_quantiles(ensemble, monkeypatch, case):
    futures, exposure = ensemble
    full = fly_members(case, futures)
    monkeypatch.delattr(retimed, "fly_members")
    quick = retimed.retimed_members(case, futures, exposure)
    for share, tolerance in ((0.5, 0.03), (0.05, 0.1), (0.95, 0.1)):
        days = [each.quantile_mjd(share) - each.start_mjd for each in (quick, full)]
        assert days[0] == pytest.approx(days[1], rel=tolerance)


def test_an_object_that_lasts_for_ages_is_not_flown(ensemble, monkeypatch):
    assert np.isinf(fly_members(subject(1200), ensemble[0]).reentry_mjd).all()
    monkeypatch.delattr(retimed, "fly_members")
    monkeypatch.delattr(retimed, "fly_member")
    assert np.isinf(retimed.retimed_members(subject(1200), *ensemble).reentry_mjd).all()


def test_the_last_days_are_flown_in_full(ensemble):
    quick = retimed.retimed_members(subject(200), *ensemble)
    assert np.array_equal(quick.reentry_mjd, fly_members(subject(200), ensemble[0]).reentry_mjd)
