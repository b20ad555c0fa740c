import csv
import gc
import json
from calendar import month_abbr
from dataclasses import replace

import numpy as np
import pytest
from command_line import fails, run
from histories import atmosphere
from long_histories import catalogue, save_catalogue

from orbitlife import Options
from orbitlife._elements.satcat import SatcatEntry
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import Outlook
from orbitlife._forecast.environment.exposure import Exposure
from orbitlife._formats.climatology import shipped_climatology
from orbitlife._hindcast.cohorts import Cohorts
from orbitlife._hindcast.replay import replay
from orbitlife._time import parse_time, to_mjd

START = parse_time("2009-01-20")


def replayed(sets, satcat, weather, method="own_history", outlooks=()):
    cohorts = Cohorts(ElementSets(sets), satcat, weather, Options(members=8), outlooks)
    return [each for each in cohorts.replay(START, [method], ["forecast"], 5) if each.within_reach]


def listed(truth, **fields):
    return {key: SatcatEntry(key, designator=str(key), decay_mjd=mjd, **fields) for key, _, mjd in truth}


def outlook(flux_sfu, issued_mjd):
    curve = Outlook(
        START + 30.0 * np.arange(-20, 200), np.full(220, flux_sfu), np.full(220, 12.0), issued_mjd
    )
    return replace(curve, high=curve, low=curve)


def test_the_outlook_of_its_day_pulls_a_forecast():
    sets, truth = catalogue()

    def first_reentry(*outlooks):
        return min(
            each.reentry_mjd
            for each in replayed(sets, listed(truth), atmosphere().weather, outlooks=outlooks)
        )

    plain = first_reentry()
    assert first_reentry(outlook(70.0, START - 40), outlook(250.0, START - 10)) < plain
    assert first_reentry(outlook(250.0, START + 1)) == plain


def test_a_lead_takes_the_outlook_and_the_climatology_of_its_fold():
    sets, truth = catalogue()
    key, _, mjd = next(
        each for each in truth if each[2] < np.inf and np.sum(sets["norad_id"] == each[0]) > 11
    )
    given = (
        ElementSets(sets),
        {key: mjd},
        atmosphere().weather,
        [365],
        ["baseline"],
        ["forecast"],
        Options(members=4),
    )
    shipped = shipped_climatology("nrlmsise00")
    thin = replace(shipped, ln_factor=shipped.ln_factor - 0.5)
    (plain,) = replay(*given).reentry_mjd
    assert replay(*given, [], [shipped, thin], lambda _: 1).reentry_mjd[0] > plain
    strong = outlook(300.0, mjd - 370)
    assert replay(*given, [replace(strong, mjd=strong.mjd + mjd - 370 - START)]).reentry_mjd[0] < plain


@pytest.mark.parametrize("method", ["own_history", "network"])
def test_a_replay_lets_go_of_each_days_ensemble(method):
    """A job seldom searches for cycles, and hundreds of ensembles that wait for it take many GB."""

    def held():
        return sum(type(each) is Exposure for each in gc.get_objects())

    sets, truth = catalogue()
    decays_mjd = {key: mjd for key, _, mjd in truth if np.isfinite(mjd)}
    given = ElementSets(sets), dict(list(decays_mjd.items())[:3]), atmosphere().weather, [365]
    gc.disable()
    try:
        before = held()
        assert replay(*given, [method], ["forecast"], Options(members=64)).reentry_mjd.count() > 1
        assert held() <= before
    finally:
        gc.enable()


def test_small_satellites_are_flown_from_their_first_set_as_of_its_month():
    (sets, truth), weather = catalogue(), atmosphere().weather
    satcat = listed(truth, object_type="payload", mass_kg=4.0, area_to_mass_m2_kg=0.01)
    forecasts = replayed(sets, satcat, weather, "first_set")
    assert forecasts and len({each.norad_id for each in forecasts}) == len(forecasts)
    for each in forecasts:
        assert each.start_mjd == pytest.approx(
            to_mjd(sets["epoch"][sets["norad_id"] == each.norad_id][0]), abs=0.1
        )
        assert START - 366 < each.start_mjd <= each.as_of_mjd < each.start_mjd + 31
    heavy = listed(truth, object_type="payload", mass_kg=400.0, area_to_mass_m2_kg=0.01)
    assert replayed(sets, heavy, weather, "first_set") == replayed(sets, satcat, weather, "mass_area") == []


def test_neither_the_choice_nor_the_forecast_depends_on_what_came_later():
    sets, truth = catalogue()
    satcat = listed(truth, object_type="debris")
    weather, moved = atmosphere().weather, sets.copy()
    honest = replayed(sets, satcat, weather)
    moved["mean_motion_rev_day"][to_mjd(sets["epoch"]) > START] += 0.1
    later = np.arange(weather.first_mjd, weather.end_mjd) >= START
    for each in honest:
        satcat[each.norad_id] = replace(satcat[each.norad_id], decay_mjd=START + 50)
    spoiled = replayed(moved, satcat, replace(weather, f107_sfu=weather.f107_sfu + 60 * later))
    assert len(honest) == 5
    assert [(each.norad_id, each.reentry_mjd) for each in spoiled] == [
        (each.norad_id, each.reentry_mjd) for each in honest
    ]


def test_payloads_and_lost_objects_are_left_out():
    sets, truth = catalogue()
    satcat = listed(truth, object_type="debris")
    payload, lost, *others = (each.norad_id for each in replayed(sets, satcat, atmosphere().weather))
    satcat[payload], satcat[lost] = (
        replace(satcat[payload], object_type="payload"),
        replace(satcat[lost], decay_mjd=np.inf),
    )
    sets = sets[(sets["norad_id"] != lost) | (to_mjd(sets["epoch"]) < START + 400)]
    assert [each.norad_id for each in replayed(sets, satcat, atmosphere().weather)][:3] == others


def test_the_command_compares_methods_on_the_same_objects(tmp_path):
    sets, bodies = save_catalogue(tmp_path)
    (tmp_path / "msafe.txt").write_text(
        "".join(f"{2008 + m // 12}.5 {month_abbr[m % 12 + 1]} 200 130 80 20 12 6\n" for m in range(200))
    )
    command = ["hindcast", sets, "--decays", bodies, "--start", "2009-01-20", "--objects", 12, "--members", 8]
    methods = ["--method", "mass_area", "--method", "msafe_mass_area", "--msafe", tmp_path / "msafe.txt"]
    rows = json.loads(run(*command, *methods, "--format", "json", "--cases", tmp_path / "cases.csv").stdout)
    by_method = {(row["kind"], row["method"]): row for row in rows}
    assert len(rows) == 3 and len({row["objects"] for row in rows}) == 1
    # The simulated air is about as thin as the real one, so the recorded Sun leaves little error.
    assert by_method["reconstruction", "mass_area"]["median_error_percent"] < 10
    assert by_method["forecast", "msafe_mass_area"]["forecast_over_true"] < 0.9
    cases = list(csv.DictReader((tmp_path / "cases.csv").open()))
    assert sum(each["within_reach"].lower() == "true" for each in cases) == 36
    horizons = json.loads(run(*command, "--by-horizon", "--format", "json").stdout)
    assert [(row["years"], row["objects"]) for row in horizons] == [(years, 12) for years in (1, 2, 3, 5, 10)]
    assert "--start takes no --lead" in fails(*command, "--lead", 30)
    assert "go together" in fails(*command, "--method", "msafe_history")
