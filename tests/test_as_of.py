"""No command's answer changes when all weather, outlooks and sets after its as-of date do."""

import json
from calendar import month_abbr
from dataclasses import replace

import numpy as np
import pytest
from histories import START_MJD, atmosphere, history, saved, saved_weather, shifted
from typer.testing import CliRunner
from workflow_runs import ORBITLIFE, rows, run

from orbitlife._cli.main import app
from orbitlife._elements.satcat import write_decays
from orbitlife._time import format_time, to_mjd

AS_OF_MJD = START_MJD + 100.4
MISSION = "{orbit: {altitude_km: 480, ltan: '10:30', epoch: 2014-09-01}, shape: 3U, rules: fcc}"


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """The same inputs thrice: untouched, altered after the as-of date, and altered from a week before it."""
    histories = [history(altitude_km=430 + 20 * key, norad_id=key, interval_days=2)[0] for key in (1, 2, 3)]
    weather = atmosphere().weather.around(START_MJD - 300, START_MJD + 600)
    made = []
    for from_mjd in (np.inf, AS_OF_MJD, AS_OF_MJD - 7):
        made.append(folder := tmp_path_factory.mktemp("as_of"))
        later = weather.first_mjd + 1 + np.arange(len(weather.ap)) > from_mjd
        altered = replace(
            weather, f107_sfu=weather.f107_sfu + 60 * later, ap=weather.ap + 30 * later[:, None]
        )
        saved_weather(folder / "weather.csv", altered)
        flux = 130 if from_mjd == np.inf else 180
        (folder / "msafe.txt").write_text(
            "".join(
                f"{2015 + m // 12}.5 {month_abbr[m % 12 + 1]} 200 {flux} 80 20 12 6\n" for m in range(200)
            )
        )
        sets = np.concatenate([shifted(each, to_mjd(each["epoch"]) > from_mjd, -9) for each in histories])
        saved(folder / "all.tle", sets)
        # A catalogue is as of its last set.
        last = sets[to_mjd(sets["epoch"]) <= AS_OF_MJD]
        last["epoch"][-1] = np.datetime64(format_time(AS_OF_MJD).rstrip("Z"))
        saved(folder / "known.tle", last)
        write_decays(folder / "decays.csv", dict.fromkeys((1, 2, 3), AS_OF_MJD + 300))
        (folder / "mission.yaml").write_text(MISSION)
    return made


def printed(*words):
    options = "--space-weather", "weather.csv", "--space-weather", "msafe.txt", "--members", "40"
    result = CliRunner().invoke(app, [*words, *options, "--format", "json"], catch_exceptions=False)
    return json.loads(result.stdout)


def catalogue(folder):
    (folder / "config.yaml").write_text("catalogue: {shards: 1, members: 40}")
    inputs = "--elements", "known.tle", "--space-weather", "weather.csv", "--space-weather", "msafe.txt"
    targets = "--", "--until", "write_catalogue"
    run([*ORBITLIFE, "run", "catalogue", "--configfile", "config.yaml", *inputs, *targets], folder)
    return rows(folder / "results/catalogue.csv")


COMMANDS = {
    "predict": lambda _: printed("predict", "all.tle", "--as-of", format_time(AS_OF_MJD)),
    "assess": lambda _: printed("assess", "mission.yaml", "--as-of", format_time(AS_OF_MJD)),
    "hindcast": lambda _: printed(
        "hindcast", "all.tle", "--decays", "decays.csv", "--lead", "300", "--weather", "forecast"
    ),
    "catalogue": catalogue,
}


@pytest.mark.parametrize("name", COMMANDS)
def test_only_what_was_known_counts(name, folders, monkeypatch):
    answers = []
    for folder in folders:
        monkeypatch.chdir(folder)
        answers.append(COMMANDS[name](folder))
    untouched, later, earlier = answers
    assert later == untouched
    assert earlier != untouched
