"""The cost of `orbitlife assess` in yardsticks, and its conventional lives beside OSCAR's.

python benchmarks/assessment.py [speed] [oscar]
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from yardstick import REFERENCE_CASES, best_seconds, satkit_stepper

import orbitlife
from orbitlife._constants import DAYS_PER_YEAR

EXAMPLE = (Path(__file__).parents[1] / "resources/example_mission.yaml").read_text("utf-8")
MISSIONS = {
    "the shipped example": EXAMPLE,
    "held at 1,100 km, with a burn that may fail": """
        orbit: {altitude_km: 1100, inclination_deg: 53, epoch: 2027-01-01}
        beta_m2_kg: 0.04
        phases: [{years: 7, hold_orbit: true}, {perigee_km: 350}]
        disposal_failure: 5%
    """,
}

# Published runs of DRAMA's OSCAR, all with C_D 2.2: the mission, the Sun's field, and the life in years.
STAGE = {"mass_kg": 1130, "area_m2": 16.435}, [{"inclination_deg": 98.62, "epoch": "2018-04-26"}]
CUBESAT = {"mass_kg": 5.5, "area_m2": 0.03}, [{"epoch": f"2018-{month:02}-01"} for month in (1, 4, 7, 10)]
OSCAR_CASES = [
    (STAGE, 634.05, "moderate_sun", 14.26),
    (STAGE, 614.69, "cycle_23", 14.28),
    *(
        (CUBESAT, km, "moderate_sun", days / DAYS_PER_YEAR)
        for km, days in ((300, 52), (350, 139), (400, 339), (450, 989))
    ),
]


def speed():
    case = REFERENCE_CASES["iss_2016"]
    step, state_m = satkit_stepper(case), np.array(case["state_m"])
    step(state_m, 0, 1)
    yardstick = best_seconds(lambda: step(state_m, 0, case["days"]), 2, time.process_time)
    print(f"a yardstick is {yardstick:.2f} s of processor time")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mission.yaml"
        command = [sys.executable, "-m", "orbitlife", "assess", str(path), "--out", folder]
        path.write_text(EXAMPLE, "utf-8")
        # Once beforehand, so that the compiled code is in the cache.
        child_seconds([*command, "--members", "2"])
        for name, text in MISSIONS.items():
            path.write_text(text, "utf-8")
            seconds = child_seconds(command)
            print(f"{name}: {seconds:.1f} s, {seconds / yardstick:.1f} yardsticks")


def child_seconds(command):
    """Return a command's processor time, from its start to its page."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def oscar():
    """The cases give no node, so each is flown at eight local times; the CubeSat's in four seasons."""
    print("km, Sun, OSCAR, then our median, least and most: years, and the difference")
    for (body, starts), altitude_km, sun, years in OSCAR_CASES:
        missions = [
            body | {"orbit": start | {"altitude_km": altitude_km, "ltan": hour}, "rules": "fcc"}
            for start in starts
            for hour in range(0, 24, 3)
        ]
        options = orbitlife.Options(members=1, horizon_years=30)
        lives = orbitlife.assess(missions, options=options, quick=True)[f"lifetime_{sun}_years"].values
        ours = "  ".join(f"{life:.3f} ({life / years - 1:+.1%})" for life in np.quantile(lives, [0.5, 0, 1]))
        print(f"{altitude_km:7}  {sun:12}  {years:6.3f}  {ours}")


if __name__ == "__main__":
    for part in (speed, oscar):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
