import subprocess
import sys

import numpy as np

from orbitlife._download.rate_limit import RateLimiter
from orbitlife._download.spacetrack import LIMITS


def test_restarts_stay_under_the_services_limits(tmp_path, time):
    times_s = []
    for _ in range(320):
        RateLimiter("test", tmp_path / "record.json", LIMITS).take_turn()
        times_s.append(time.moment.timestamp())
        time.advance(0.25)
    times_s = np.array(times_s)
    assert (times_s[29:] - times_s[:-29]).min() >= 60
    assert (times_s[299:] - times_s[:-299]).min() >= 3600
    assert times_s[-1] - times_s[0] < 4000


def test_processes_share_one_allowance(tmp_path):
    code = """
import pathlib, sys
from orbitlife._download import clock
from orbitlife._download.rate_limit import RateLimiter
clock.sleep = lambda seconds: sys.exit()
while True:
    RateLimiter("test", pathlib.Path(sys.argv[1]), {3600: 200}).take_turn()
    print("turn")
"""
    command = [sys.executable, "-c", code, tmp_path / "record.json"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert sum(run.communicate()[0].count("turn") for run in runs) == 200


def test_a_clock_set_back_costs_one_window(tmp_path, time):
    limiter = RateLimiter("test", tmp_path / "record.json", {60: 1})
    limiter.take_turn()
    time.advance(days=-365)
    before = time.moment
    limiter.take_turn()
    assert (time.moment - before).total_seconds() == 60


def test_a_damaged_record_errs_on_the_safe_side(tmp_path, time):
    (tmp_path / "record.json").write_text("{")
    before = time.moment
    RateLimiter("test", tmp_path / "record.json", LIMITS).take_turn()
    assert (time.moment - before).total_seconds() == 60
