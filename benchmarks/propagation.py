"""Time and error of our propagators beside satkit's and, if it is installed, Orekit's.

python benchmarks/propagation.py [--no-orekit]

Every program runs warm, and is timed by its thread's processor time. Peers skip the re-entries.
"""

import importlib.util
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from orekit_peer import orekit_stepper
from yardstick import REFERENCE_CASES, best_seconds, satkit_stepper, yardstick_seconds

import orbitlife
from orbitlife._constants import MU_M3_S2
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.flight import Body, State, averaging_days
from orbitlife._propagation.propagate import compile_kernels, propagate
from orbitlife._time import parse_time

Stepper = Callable[[np.ndarray, float, float], np.ndarray]

ATMOSPHERE = Atmosphere(read_space_weather())
LONG_CASE = REFERENCE_CASES["sso_650_2016"] | {
    "epoch": "1996-01-01T00:00:00",
    "beta_m2_kg": 0.01,
    "days": 9131,
}
WINDOW_POINTS = 200


def ours(case: dict[str, Any], method: str) -> tuple[float, float]:
    """Seconds for each simulated day, and the result."""
    start, body = (
        State(parse_time(case["epoch"]), np.array(case["state_m"])),
        Body(case["beta_m2_kg"], case["radiation_m2_kg"]),
    )
    flights = []
    seconds = best_seconds(
        lambda: flights.append(propagate(start, body, ATMOSPHERE, case["days"], method)),
        1 if method == "cowell" and case["days"] > 1000 else 3,
        time.thread_time,
    )
    flown = flights[0]
    return seconds / (flown.mjd[-1] - flown.mjd[0]), flown.reentry_days or flown.sma_loss_km


def window_sma_km(step: Stepper, state_m: np.ndarray, from_days: float) -> float:
    times = from_days + np.linspace(0, averaging_days(state_m), WINDOW_POINTS + 1)
    states = [state_m]
    for index in range(WINDOW_POINTS):
        states.append(step(states[-1], times[index], times[index + 1]))
    sma_m = [1 / (2 / np.linalg.norm(state[:3]) - state[3:] @ state[3:] / MU_M3_S2) for state in states]
    return float(np.trapezoid(sma_m)) / WINDOW_POINTS / 1e3


def peer(case: dict[str, Any], step: Stepper) -> tuple[float, float]:
    start_m = np.array(case["state_m"])
    step(start_m, 0, 5)
    started = time.thread_time()
    end_m = step(start_m, 0, case["days"])
    seconds = time.thread_time() - started
    # One program measures every peer's ten orbits, so that only the flight between them differs.
    gauge = satkit_stepper(case)
    return seconds / case["days"], window_sma_km(gauge, start_m, 0) - window_sma_km(
        gauge, end_m, case["days"]
    )


def compare(with_orekit: bool) -> None:
    peers: dict[str, Callable[[dict[str, Any]], Stepper]] = {"satkit": satkit_stepper}
    if with_orekit:
        peers["Orekit, numerical"] = partial(orekit_stepper, semi_analytical=False)
        peers["Orekit, DSST"] = partial(orekit_stepper, semi_analytical=True)
    print("| Case | Program | ms a day | Speed against satkit | Error (%) |\n|---|---|--:|--:|--:|")
    for name, case in REFERENCE_CASES.items():
        results = {key: peer(case, make(case)) for key, make in peers.items() if "sma_loss_km" in case}
        results |= {f"orbitlife, {method}": ours(case, method) for method in ("cowell", "averaged")}
        for program, (seconds, value) in results.items():
            speed = f"{results['satkit'][0] / seconds:.3g}" if "satkit" in results else ""
            error = 100 * (value / case.get("sma_loss_km", case.get("reentry_days")) - 1)
            print(f"| `{name}` | {program} | {1e3 * seconds:.3g} | {speed} | {error:+.2f} |", flush=True)

    # satkit would need minutes for 25 years, so its time for a day comes from the first 100.
    satkit_s = peer(LONG_CASE | {"days": 100}, satkit_stepper(LONG_CASE))[0]
    (cowell_s, cowell_km), (averaged_s, averaged_km) = (
        ours(LONG_CASE, method) for method in ("cowell", "averaged")
    )
    for program, seconds, error in (
        ("satkit", satkit_s, ""),
        ("orbitlife, cowell", cowell_s, ""),
        ("orbitlife, averaged", averaged_s, f"{100 * (averaged_km / cowell_km - 1):+.2f}"),
    ):
        print(f"| 25 years | {program} | {1e3 * seconds:.3g} | {satkit_s / seconds:,.1f} | {error} |")


def time_tasks() -> None:
    yardstick_s, case = yardstick_seconds(), REFERENCE_CASES["iss_2016"]
    command = [sys.executable, "-m", "orbitlife", "propagate", "--state", ",".join(map(str, case["state_m"]))]
    command += ["--epoch", case["epoch"], "--beta", "0.03", "--days", "1", "--method"]
    orbit = orbitlife.Orbit(altitude_km=700, inclination_deg=98, epoch="2026-01-01")
    options = orbitlife.Options(members=1000, horizon_years=25)
    tasks = {
        f"`orbitlife propagate --days 1 --method {method}`, start to exit": partial(
            subprocess.run, [*command, method], check=True, capture_output=True
        )
        for method in ("cowell", "averaged")
    }
    tasks["1,000 members over 25 years"] = partial(orbitlife.predict, orbit, beta_m2_kg=0.02, options=options)
    print(f"\nA yardstick is {yardstick_s:.1f} s.\n\n| Task | Yardsticks |\n|---|--:|")
    for name, task in tasks.items():
        print(f"| {name} | {best_seconds(task) / yardstick_s:.2f} |")


if __name__ == "__main__":
    compile_kernels()
    compare("--no-orekit" not in sys.argv and importlib.util.find_spec("orekit_jpype") is not None)
    time_tasks()
