"""Orekit's year-long flights of a transfer and a Molniya orbit, which the tests hold Cowell's method to.

python benchmarks/orekit_transfer.py > tests/reference/transfer.json
"""

import json

import numpy as np
from orekit_peer import orekit_stepper

_BODY = {"beta_m2_kg": 0.02, "radiation_m2_kg": 0.011, "days": 365}
CASES = [
    # 190 × 35,786 km at 27°. The Sun takes the perigee down to 140 km twice.
    {"name": "transfer_2014", "epoch": "2014-03-01T00:00:00"}
    | {"state_m": [33198362.063, 25972206.076, -713246.135, -866.607, 1127.65, 725.665]},
    # 400 × 39,960 km at 63°, in resonance with the Earth's turning. The perigee sinks to 220 km.
    {"name": "molniya_2015", "epoch": "2015-01-01T00:00:00"}
    | {"state_m": [-8967790.163, -20312285.578, 40673563.926, 1110.83, -952.883, -230.931]},
]

if __name__ == "__main__":
    lines = []
    for case in (each | _BODY for each in CASES):
        end_m = orekit_stepper(case, semi_analytical=False)(np.array(case["state_m"]), 0, case["days"])
        lines.append(" " + json.dumps(case | {"end_state_m": np.round(end_m, 3).tolist()}))
    print("[\n" + ",\n".join(lines) + "\n]")
