"""Three days of `orbitlife run catalogue --download`, against the imitation of the services."""

import json
import os
import re
import zipfile
from collections import Counter
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from fake_services import IDENTITY, PASSWORD, running_services
from histories import history
from samples import omm
from workflow_runs import ORBITLIFE, rows, run

from orbitlife._catalogue.record import read_record
from orbitlife._elements.tle_writer import format_tle
from orbitlife._time import format_date

FIRST_RUN = datetime(2014, 7, 3, 3, tzinfo=UTC)
COMMAND = [*ORBITLIFE, "run", "catalogue", "--download", "--elements", "2014.tle", "--configfile", "a.json"]
# Every Python process of a run starts with this, and so lives on the test's day.
CLOCK = """
import os
from datetime import datetime, timedelta
from orbitlife._download import clock
moments = [datetime.fromisoformat(os.environ["TEST_NOW"])]
clock.now = lambda: moments[-1]
clock.sleep = lambda seconds: moments.append(moments[-1] + timedelta(seconds=seconds))
"""
OMM_KEYS = {
    "MEAN_MOTION": "mean_motion_rev_day",
    "ECCENTRICITY": "eccentricity",
    "INCLINATION": "inclination_deg",
    "RA_OF_ASC_NODE": "raan_deg",
    "ARG_OF_PERICENTER": "arg_perigee_deg",
    "MEAN_ANOMALY": "mean_anomaly_deg",
}


@pytest.fixture(scope="module")
def three_days(tmp_path_factory):
    """The folder, and each day's requests and logs. On the last, CelesTrak refuses."""
    folder = tmp_path_factory.mktemp("cron")
    sets = np.concatenate([history(145, 480 + 20 * key, norad_id=key)[0] for key in range(1, 7)])
    (folder / "2014.tle").write_text(format_tle(sets[sets["epoch"] < np.datetime64("2014-07-01")]))
    (folder / "a.json").write_text(json.dumps({"catalogue": {"shards": 1, "members": 4, "keep_days": 14}}))
    (folder / "sitecustomize.py").write_text(CLOCK)
    days = []
    with running_services() as services, pytest.MonkeyPatch.context() as patch:
        variables = {"SPACETRACK_IDENTITY": IDENTITY, "SPACETRACK_PASSWORD": PASSWORD}
        variables |= dict.fromkeys(["ORBITLIFE_SPACETRACK_URL", "ORBITLIFE_CELESTRAK_URL"], services.url)
        variables |= {"ORBITLIFE_ARCHIVE": folder / "archive", "ORBITLIFE_STATE": folder / "state"}
        for name, value in variables.items():
            patch.setenv(name, str(value))
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        for day in range(3):
            now = FIRST_RUN + timedelta(days=day)
            published = sets[sets["epoch"] < np.datetime64(now.replace(tzinfo=None))]
            services.sets = [
                omm(
                    int(each["norad_id"]),
                    str(each["epoch"]),
                    **{key: each[name] for key, name in OMM_KEYS.items()},
                )
                for each in published
            ]
            decay = "2014-07-03" if day else ""
            services.satcat = f"OBJECT_NAME,NORAD_CAT_ID,OBJECT_TYPE,DECAY_DATE\nONE,1,DEB,{decay}\n"
            if day == 2:
                services.answer_once("SW-All", 403, "Forbidden")
            services.requests.clear()
            patch.setenv("TEST_NOW", now.isoformat())
            # The last day has a page to renew.
            until = ["--", "--until", "write_catalogue"] if day == 0 else []
            said = run([*COMMAND, "--cores", 2, *until], folder).stderr
            if day == 1:
                # A second start on the same day, even a forced one, asks Space-Track nothing.
                patch.setenv("TEST_NOW", (now + timedelta(minutes=90)).isoformat())
                run([*COMMAND, "--", "--forceall", "--until", "download_inputs"], folder)
            logs = "".join(path.read_text() for path in folder.glob("logs/**/*.log"))
            days.append((list(services.requests), said + logs))
    return folder, days


def test_each_day_stays_within_every_rule(three_days):
    spacetrack = {
        "/ajaxauth/login": 1,
        "/basicspacedata/query/class/gp/decay_date/null-val/epoch/>now-10/format/json": 1,
    }
    whole_day = spacetrack | {"/SpaceData/SW-All.csv": 1, "/pub/satcat.csv": 1}
    refused_day = spacetrack | {"/SpaceData/SW-All.csv": 1}
    assert [Counter(requests) for requests, _ in three_days[1]] == [whole_day, whole_day, refused_day]
    assert "HTTP 403: Forbidden); using what the archive holds" in three_days[1][2][1]
    times = [path.name[9:13] for path in three_days[0].glob("archive/sets/*.zip")]
    assert len(times) == 3
    assert set(times) <= {"0301", "0302"}


def test_a_later_day_reads_one_file_and_records_every_forecast(three_days):
    folder, days = three_days
    assert "read 1 of 3 files" in days[1][1]
    assert "read 1 of 4 files" in days[2][1]
    made = read_record(folder / "results/forecasts.nc").groupby("made_mjd").size()
    assert made.tolist() == [6, 6, 6]
    integrated, links = map(int, re.search(r"integrated (\d+) of (\d+) links", days[2][1]).groups())
    assert integrated < links / 2
    first, *others = rows(folder / "results/catalogue.csv")
    assert (first["name"], first["object_type"], first["status"]) == ("ONE", "debris", "reentered")
    assert all(row["reentry"] and row["last_set"] > "2014-07-03" for row in others)
    assert f"Since the run with sets up to {format_date(made.index[1])}" in (
        folder / "results/report.html"
    ).read_text("utf-8")


def test_the_account_is_in_no_file(three_days):
    zips = list(three_days[0].rglob("*.zip"))
    assert len(zips) >= 3
    for path in zips:
        with zipfile.ZipFile(path) as packed:
            assert all(PASSWORD.encode() not in packed.read(name) for name in packed.namelist()), path
    for path in three_days[0].rglob("*"):
        assert not path.is_file() or PASSWORD.encode() not in path.read_bytes(), path
