"""What a daily run keeps, and what makes it start again."""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from histories import START_MJD, atmosphere, history, shifted, sky

from orbitlife import InputError
from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import link_sets
from orbitlife._ballistic.network import fit_network
from orbitlife._catalogue.daily_fit import FitTimes, can_extend, extended
from orbitlife._catalogue.fitting import bounded
from orbitlife._catalogue.forecasts import updated_forecasts
from orbitlife._catalogue.frames import frame_dataset, frame_in
from orbitlife._catalogue.histories import Histories, updated_histories
from orbitlife._catalogue.keeping import Keeping
from orbitlife._catalogue.lifetimes import catalogue_rows
from orbitlife._catalogue.links import updated_links
from orbitlife._catalogue.objects import object_table
from orbitlife._catalogue.parts import clock_mjd
from orbitlife._catalogue.record import add_to_record, read_record
from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.futures.skies import Assumptions, Futures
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


def daily_run(sets, now_mjd, earlier=(None, None), keep_days=14, satcat=None):
    sets, keeping = until(sets, now_mjd), Keeping(now_mjd, keep_days, 0.02)
    histories = updated_histories(sets, atmosphere(), keeping, earlier[0])
    futures = Futures(atmosphere().weather, None, now_mjd, Assumptions(members=4, horizon_years=30))
    objects = object_table(ElementSets(sets), satcat)
    return histories, updated_forecasts(objects, {}, sets, histories, futures, keeping, earlier[1])


@pytest.fixture(scope="module")
def first_run(sets):
    return daily_run(sets, TODAY)


def remade(run):
    return set(run[1].index[run[1].made_mjd == run[1].run_mjd])


def test_a_set_dated_ahead_does_not_set_a_large_catalogues_clock(sets):
    many = np.repeat(sets[:1], 300)
    many["norad_id"] = range(300)
    many["epoch"][5] += np.timedelta64(4, "D")
    assert clock_mjd(many) == to_mjd(sets["epoch"][0])


def test_a_shard_without_objects_or_without_links_is_no_fault(sets, first_run, tmp_path):
    calibration = fit_network(first_run[0].intervals, {})
    for few in (sets[:0], sets[:1]):
        run = (None, None)
        for day in (0, 1):
            histories, forecasts = daily_run(few, TODAY + day, run)
            for dataset, name in ((histories.to_dataset(), "a.nc"), (frame_dataset(forecasts), "b.nc")):
                write_netcdf(dataset, tmp_path / name)
            run = (
                Histories.from_dataset(read_netcdf(tmp_path / "a.nc")),
                frame_in(read_netcdf(tmp_path / "b.nc")),
            )
        rows = catalogue_rows(forecasts, object_table(ElementSets(few), None), few, calibration, False)
        write_netcdf(frame_dataset(rows), tmp_path / "c.nc")
        assert len(frame_in(read_netcdf(tmp_path / "c.nc"))) == len(few)


def test_links_are_integrated_only_for_new_sets_and_new_weather(sets, caplog):
    caplog.set_level(logging.INFO)
    earlier = updated_links(until(sets, TODAY), sky(), None)
    stormy = sky()._replace(days=sky().days.copy())
    day_columns(stormy.days).heating[int(START_MJD + 50 - stormy.first_mjd)] = 0.9
    later = np.delete(until(sets, TODAY + 2), [5, 300])
    links = updated_links(later, stormy, earlier).rows
    assert np.array_equal(links, link_sets(later, stormy))
    assert int(caplog.messages[-1].split()[1]) < 21 * 6


def test_a_day_remakes_the_short_lived_and_a_share_and_a_fortnight_all(sets, first_run):
    run, seen = first_run, set()
    for day in (2, 5, 9, 14):
        run = daily_run(sets, TODAY + day, run)
        assert LOW in remade(run)
        assert len(remade(run)) < 14
        seen |= remade(run)
    assert seen == set(range(1, 22))


def test_a_burn_an_added_history_and_a_remake_each_end_the_keeping(sets, first_run):
    burnt, extended_id, *_ = sorted(set(range(1, 22)) - remade(daily_run(sets, TODAY + 2, first_run)))
    changed = shifted(
        sets, np.flatnonzero((sets["norad_id"] == burnt) & (to_mjd(sets["epoch"]) > TODAY)), 0.4
    )
    lacking = np.delete(sets, np.flatnonzero(sets["norad_id"] == extended_id)[:30])
    assert remade(daily_run(changed, TODAY + 2, daily_run(lacking, TODAY))) >= {burnt, extended_id}
    pd.testing.assert_frame_equal(daily_run(sets, TODAY + 2, first_run, 0)[1], daily_run(sets, TODAY + 2)[1])


def test_the_extended_calibration_follows_the_air_and_leaves_the_past(sets):
    links = link_sets(sets, sky())
    # The air thickens by a fifth after the first fit.
    links["drag_m"][links["start_mjd"] > TODAY] /= 1.2
    earlier = fit_network(cleaned_intervals(links[links["end_mjd"] < TODAY]), {})
    intervals = cleaned_intervals(links)
    longer = extended(earlier, intervals, lambda recent: fit_network(recent, {}, by_plane=False))
    before, after = longer.correction.at(np.array([TODAY - 30, TODAY + 12]), np.array(560.0))
    assert after - before == pytest.approx(np.log(1.2), abs=0.03)
    assert np.array_equal(longer.correction.ln_factor[:50], earlier.correction.ln_factor[:50])

    times, keeping, revised_mjd = FitTimes(TODAY, TODAY), Keeping(TODAY + 1, 14, 0.02), pd.Series([-np.inf])
    assert can_extend(earlier, times, keeping, revised_mjd)
    assert not can_extend(earlier, replace(times, whole_mjd=TODAY - 30), keeping, revised_mjd)
    assert not can_extend(earlier, times, keeping, pd.Series([TODAY + 1]))


def test_a_bounded_fit_keeps_every_object_and_the_spheres_whole(first_run):
    intervals = first_run[0].intervals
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
    rows = daily_run(sets, TODAY + 1, first_run, satcat=satcat)[1]
    assert rows.status[[2, 3, 4]].tolist() == ["reentered", "ok", "ok"]
    assert (rows.reentry[2][:10], rows.kind[2]) == (days[0], "record")
    assert "but sets go on" in rows.note[4]
    assert object_table(ElementSets(sets), satcat).loc[3, ["name", "object_type"]].tolist() == [
        "THING 3",
        "rocket body",
    ]


def test_a_network_beta_far_from_the_forecasts_goes_into_the_note(sets, first_run):
    calibration = fit_network(first_run[0].intervals, {})
    calibration.objects["beta_m2_kg"][calibration.objects["norad_id"] == 5] /= 10
    rows = catalogue_rows(first_run[1], object_table(ElementSets(sets), None), sets, calibration, False)
    assert rows.beta_source[[5, 6]].tolist() == ["history", "network"]
    assert rows.beta_m2_kg[5] == rows.forecast_beta_m2_kg[5]
    assert "the network finds β = 0.002" in rows.note[5]


def test_the_record_gains_each_runs_new_forecasts_once_and_is_never_overwritten(sets, first_run, tmp_path):
    path, second = tmp_path / "forecasts.nc", daily_run(sets, TODAY + 2, first_run)
    for run in (first_run, second, second):
        add_to_record(run[1], path, simulated=False)
    assert read_record(path).groupby("made_mjd").size().tolist() == [21, len(remade(second))]
    path.write_bytes(damaged := path.read_bytes()[:500])
    with pytest.raises(InputError, match="record of forecasts is damaged"):
        add_to_record(second[1], path, simulated=False)
    assert path.read_bytes() == damaged
