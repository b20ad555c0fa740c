"""The conventional lives of `orbitlife assess` beside OSCAR's: python benchmarks/assessment.py"""

import numpy as np

import orbitlife
from orbitlife._constants import DAYS_PER_YEAR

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
    oscar()
