import csv
import json
from calendar import month_abbr
from dataclasses import replace

import numpy as np
from command_line import fails, run
from histories import atmosphere
from long_histories import catalogue, save_catalogue

from orbitlife import Options
from orbitlife._elements.satcat import SatcatEntry
from orbitlife._elements.sets import ElementSets
from orbitlife._hindcast.cohorts import Cohorts
from orbitlife._time import parse_time, to_mjd

START = parse_time("2009-01-20")


def replayed(sets, satcat, weather):
    return Cohorts(ElementSets(sets), satcat, weather, Options(members=8)).replay(
        START, ["own_history"], ["forecast"], 5
    )


def test_neither_the_choice_nor_the_forecast_depends_on_what_came_later():
    sets, truth = catalogue()
    satcat = {
        key: SatcatEntry(key, designator=str(key), object_type="debris", decay_mjd=mjd)
        for key, _, mjd in truth
    }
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
    satcat = {
        key: SatcatEntry(key, designator=str(key), object_type="debris", decay_mjd=mjd)
        for key, _, mjd in truth
    }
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
    assert len(list(csv.DictReader((tmp_path / "cases.csv").open()))) == 36
    assert "--start takes no --lead" in fails(*command, "--lead", 30)
    assert "go together" in fails(*command, "--method", "msafe_history")
