"""The day after, in a folder that holds yesterday's files, against a run in a new folder."""

import numpy as np
import pandas as pd
from histories import START_MJD, atmosphere, history, saved, saved_weather
from workflow_runs import ORBITLIFE, run

from orbitlife._time import format_date, to_mjd

YESTERDAY = START_MJD + 57
RAISED, SAIL, FALLEN = 1, 2, 3


def catalogue():
    """Three objects to which something happens, and 1,020 that repeat twelve orbits at their own nodes."""
    raised, _ = history(60, 480, norad_id=RAISED, burns={57: 30})
    sail, _ = history(60, 520, beta=lambda day: 0.02 if day < 52 else 0.4, norad_id=SAIL)
    fallen, reentry_mjd = history(60, 326, norad_id=FALLEN)
    others = []
    for number in range(12):
        sets, _ = history(60, 400 + 15 * number, interval_days=6)
        for copy in range(85):
            others.append(sets.copy())
            others[-1]["norad_id"] = 10 + 85 * number + copy
            others[-1]["raan_deg"] = (sets["raan_deg"] + 0.05 * copy) % 360
    return np.concatenate([raised, sail, fallen, *others]), reentry_mjd


def test_the_daily_result_is_a_fresh_runs(tmp_path):
    sets, reentry_mjd = catalogue()
    (tmp_path / "sets").mkdir()
    (tmp_path / "config.yaml").write_text("catalogue: {shards: 2, members: 40, horizon_years: 10}")
    inputs = "--elements sets --space-weather weather.csv --satcat satcat.csv --configfile config.yaml"

    def table(out):
        run(
            [
                *ORBITLIFE,
                "run",
                "catalogue",
                *inputs.split(),
                "--out",
                out,
                "--",
                "--until",
                "write_catalogue",
            ],
            tmp_path,
        )
        return pd.read_csv(tmp_path / out / "results/catalogue.csv", index_col="norad_id")

    old = to_mjd(sets["epoch"]) < YESTERDAY
    saved(tmp_path / "sets/old.tle", sets[old])
    saved_weather(tmp_path / "weather.csv", atmosphere().weather.known_at(YESTERDAY))
    (tmp_path / "satcat.csv").write_text(f"NORAD_CAT_ID,DECAY_DATE\n{FALLEN},\n")
    before = table("daily")
    saved(tmp_path / "sets/new.tle", sets[~old])
    saved_weather(tmp_path / "weather.csv", atmosphere().weather.known_at(YESTERDAY + 4))
    (tmp_path / "satcat.csv").write_text(f"NORAD_CAT_ID,DECAY_DATE\n{FALLEN},{format_date(reentry_mjd)}\n")
    daily, fresh = table("daily"), table("fresh")

    assert len(daily) > 1000
    log = (tmp_path / "daily/logs/clean_histories/0.log").read_text()
    integrated, _, links = log.split("integrated ")[1].split()[:3]
    assert int(integrated) < int(links)
    assert before.status[RAISED] == "ok" and before.status[FALLEN] != "reentered"
    assert daily.status[[RAISED, FALLEN]].tolist() == ["manoeuvring", "reentered"]
    assert daily.status[SAIL] != "ok"
    pd.testing.assert_frame_equal(daily, fresh, check_exact=True)
