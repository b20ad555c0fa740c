"""The stages of a daily run."""

import logging
import re

import numpy as np
import pytest
from histories import START_MJD, atmosphere, history, inputs

from orbitlife import InputError, Options
from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import link_sets
from orbitlife._ballistic.network import fit_network
from orbitlife._catalogue.fitting import bounded, fit_catalogue
from orbitlife._catalogue.forecasts import catalogue_rows, forecast_rows, require_some_forecast
from orbitlife._catalogue.links import Links, updated_links
from orbitlife._catalogue.parts import clock_mjd, frame_dataset, frame_in, object_table
from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast import pipeline
from orbitlife._forecast.environment.environment import Environment
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._time import format_date, to_mjd

TODAY = START_MJD + 150
LOW = 1


@pytest.fixture(scope="module")
def sets():
    """Object 1 has weeks left, and the others years."""
    heights_km = {LOW: 395} | {key: 520 + 4 * key for key in range(2, 22)}
    return np.concatenate([history(170, km, norad_id=key)[0] for key, km in heights_km.items()])


def until(sets, mjd):
    return sets[to_mjd(sets["epoch"]) <= mjd]


def daily_run(sets, now_mjd, earlier=None, satcat=None):
    sets = until(sets, now_mjd)
    environment = Environment(atmosphere().weather, None, now_mjd, Options(members=4, horizon_years=30))
    links = updated_links(sets, environment.expected_inputs, earlier)
    return links, forecast_rows(object_table(ElementSets(sets), satcat), {}, sets, links.rows, environment)


@pytest.fixture(scope="module")
def first_run(sets):
    return daily_run(sets, TODAY)


def test_a_set_dated_ahead_does_not_set_a_large_catalogues_clock(sets):
    many = np.repeat(sets[:1], 300)
    many["norad_id"] = range(300)
    many["epoch"][5] += np.timedelta64(4, "D")
    assert clock_mjd(many) == to_mjd(sets["epoch"][0])


def test_a_shard_without_objects_or_without_links_is_no_fault(sets, first_run, tmp_path):
    calibration = fit_network(cleaned_intervals(first_run[0].rows), {})
    for few in (sets[:0], sets[:1]):
        links = None
        for day in (0, 1):
            links, forecasts = daily_run(few, TODAY + day, links)
            write_netcdf(links.to_dataset(), tmp_path / "a.nc")
            links = Links.from_dataset(read_netcdf(tmp_path / "a.nc"))
        rows = catalogue_rows(forecasts, object_table(ElementSets(few), None), few, calibration, False)
        write_netcdf(frame_dataset(rows), tmp_path / "c.nc")
        assert len(frame_in(read_netcdf(tmp_path / "c.nc"))) == len(few)


def test_links_are_integrated_only_for_new_sets_and_new_weather(sets, caplog):
    caplog.set_level(logging.INFO)
    earlier = updated_links(until(sets, TODAY), inputs(), None)
    stormy = inputs()._replace(days=inputs().days.copy())
    day_columns(stormy.days).heating[int(START_MJD + 50 - stormy.first_mjd)] = 0.9
    later = np.delete(until(sets, TODAY + 2), [5, 300])
    links = updated_links(later, stormy, earlier).rows
    assert np.array_equal(links, link_sets(later, stormy))
    assert int(caplog.messages[-1].split()[1]) < 21 * 6


def test_a_bounded_fit_keeps_every_object_and_the_spheres_whole(first_run):
    intervals = cleaned_intervals(first_run[0].rows)
    fewer = bounded(intervals, [7], len(intervals) // 3)
    assert len(fewer) < 0.4 * len(intervals)
    assert set(fewer["norad_id"]) == set(intervals["norad_id"])
    assert np.sum(fewer["norad_id"] == 7) == np.sum(intervals["norad_id"] == 7)


def test_the_satcat_gives_labels_and_only_the_reentries_known_by_then(sets, first_run, tmp_path):
    days = [format_date(TODAY + days) for days in (-3, 40, -100)]
    satcat = tmp_path / "satcat.csv"
    satcat.write_text(
        "OBJECT_NAME,NORAD_CAT_ID,OBJECT_TYPE,DECAY_DATE\n"
        + "".join(f"THING {key},{key},R/B,{day}\n" for key, day in zip((2, 3, 4), days, strict=True))
    )
    rows = daily_run(sets, TODAY + 1, first_run[0], satcat=satcat)[1]
    assert rows.status[[2, 3, 4]].tolist() == ["reentered", "ok", "ok"]
    assert (rows.reentry[2][:10], rows.kind[2]) == (days[0], "record")
    assert "but sets go on" in rows.note[4]
    assert object_table(ElementSets(sets), satcat).loc[3, ["name", "object_type"]].tolist() == [
        "THING 3",
        "rocket body",
    ]


def test_one_misdated_set_does_not_hide_a_listed_reentry(sets, tmp_path):
    own = sets[sets["norad_id"] == 2]
    misdated = np.concatenate([until(own, TODAY - 100), until(own, TODAY)[-1:]])
    satcat = tmp_path / "satcat.csv"
    satcat.write_text(f"NORAD_CAT_ID,DECAY_DATE\n2,{format_date(TODAY - 99)}\n")
    rows = daily_run(misdated, TODAY, satcat=satcat)[1]
    assert rows.status[2] == "reentered" and "1 set(s) dated" in rows.note[2]


def test_a_fault_in_every_object_is_an_error_and_one_in_a_few_is_not(sets, first_run, monkeypatch):
    require_some_forecast(first_run[1].assign(status=["failed"] * 20 + ["ok"]))
    monkeypatch.setattr(pipeline, "fly", lambda *_, **__: 1 / 0)
    with pytest.raises(InputError, match=r"21 of 21 objects failed.*ZeroDivisionError"):
        require_some_forecast(daily_run(sets, TODAY, first_run[0])[1])


def test_without_spheres_beta_is_on_the_scale_that_a_forecast_needs(sets, first_run):
    environment = Environment(atmosphere().weather, None, TODAY, Options())
    usual, intervals = (
        environment.climatology.under(environment.weather),
        cleaned_intervals(first_run[0].rows),
    )
    plain, scaled = (
        fit_catalogue(intervals, {}, "nrlmsise00", 2.0, True, True, each) for each in (None, usual)
    )
    own = first_run[1].beta_m2_kg[scaled.objects["norad_id"]].values
    assert np.median(scaled.objects["beta_m2_kg"] / own) == pytest.approx(1, abs=0.03)
    assert np.median(plain.objects["beta_m2_kg"] / own) < 0.93


def test_a_network_beta_far_from_the_forecasts_goes_into_the_note(sets, first_run):
    calibration = fit_network(cleaned_intervals(first_run[0].rows), {})
    calibration.objects["beta_m2_kg"][calibration.objects["norad_id"] == 5] /= 10
    rows = catalogue_rows(first_run[1], object_table(ElementSets(sets), None), sets, calibration, False)
    assert rows.beta_source[[5, 6]].tolist() == ["history", "network"]
    assert rows.beta_m2_kg[5] == rows.forecast_beta_m2_kg[5]
    (told,) = re.findall(r"the network finds β = ([\d.]+)", rows.note[5])
    assert float(told) == pytest.approx(rows.beta_m2_kg[5] / 10, rel=0.15)
