"""Time and error of our propagators beside satkit's and, if it is installed, Orekit's.

python benchmarks/propagation.py [--no-orekit] [--ensembles]

Every program runs warm, and is timed by its thread's processor time. Peers skip the re-entries.
`--ensembles` runs only the transfer orbits and the forecasts of 1,000 members.
"""

import importlib.util
import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from orekit_peer import orekit_stepper
from yardstick import REFERENCE_CASES, best_seconds, satkit_stepper, yardstick_seconds

import orbitlife
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M, MU_M3_S2
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.flight import Body, State, averaging_days
from orbitlife._propagation.propagate import compile_kernels, propagate, rough_elements
from orbitlife._time import parse_time

Stepper = Callable[[np.ndarray, float, float], np.ndarray]

ATMOSPHERE = Atmosphere(replace(read_space_weather(), keep_flares=True))
LONG_CASE = REFERENCE_CASES["sso_650_2016"] | {
    "epoch": "1996-01-01T00:00:00",
    "beta_m2_kg": 0.01,
    "days": 9131,
}
WINDOW_POINTS = 200
TRANSFER_CASES = json.loads((Path(__file__).parents[1] / "tests/reference/transfer.json").read_text())
MEMBERS, YEARS = 1000, 25


def ours(case: dict[str, Any], method: str) -> tuple[float, float]:
    """Return the seconds for each simulated day, and the result."""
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


def compare_transfers(with_orekit: bool) -> None:
    """Print each program's time for one flight, and its errors against Orekit's numerical propagator."""
    yardstick_s = yardstick_seconds(time.process_time)
    print(
        f"\n| Case | Program | ms a day | Yardsticks for {YEARS} years | Error in the perigee (km) "
        "| In the axis's fall (%) |\n|---|---|--:|--:|--:|--:|"
    )
    for case in TRANSFER_CASES:
        start, days = State(parse_time(case["epoch"]), np.array(case["state_m"])), case["days"]
        body, end_mjd = Body(case["beta_m2_kg"], case["radiation_m2_kg"]), start.mjd + days
        programs: dict[str, Callable[[], np.ndarray]] = {
            f"orbitlife, {method}": partial(end_state_m, start, body, days, method)
            for method in ("cowell", "averaged")
        }
        if with_orekit:
            step = orekit_stepper(case, semi_analytical=True)
            step(start.state_m, 0, 5)
            programs["Orekit, DSST"] = partial(step, start.state_m, 0, days)
        first, wanted = rough_elements(start), rough_elements(State(end_mjd, np.array(case["end_state_m"])))
        for program, fly in programs.items():
            started = time.thread_time()
            end = rough_elements(State(end_mjd, fly()))
            day_s = (time.thread_time() - started) / days
            fall_error = (wanted.sma_m - end.sma_m) / (first.sma_m - wanted.sma_m)
            print(
                f"| `{case['name']}` | {program} | {1e3 * day_s:.3g} "
                f"| {day_s * YEARS * DAYS_PER_YEAR / yardstick_s:.3g} "
                f"| {end.perigee_km - wanted.perigee_km:+.2f} | {100 * fall_error:+.2f} |",
                flush=True,
            )


def end_state_m(start: State, body: Body, days: float, method: str) -> np.ndarray:
    return propagate(start, body, ATMOSPHERE, days, method).states_at(start.mjd + days)[0]


def time_commands() -> None:
    yardstick_s, case = yardstick_seconds(), REFERENCE_CASES["iss_2016"]
    command = [sys.executable, "-m", "orbitlife", "propagate", "--state", ",".join(map(str, case["state_m"]))]
    command += ["--epoch", case["epoch"], "--beta", "0.03", "--days", "1", "--method"]
    print("\n| Command, from start to exit | Yardsticks |\n|---|--:|")
    for method in ("cowell", "averaged"):
        seconds = best_seconds(partial(subprocess.run, [*command, method], check=True, capture_output=True))
        print(f"| `orbitlife propagate --days 1 --method {method}` | {seconds / yardstick_s:.2f} |")


def time_ensembles() -> None:
    """Print the processor time of whole forecasts. Nearly every member lasts the whole time."""
    yardstick_s = yardstick_seconds(time.process_time)
    options = orbitlife.Options(members=MEMBERS, horizon_years=YEARS)
    print(f"\nA yardstick is {yardstick_s:.1f} s.\n")
    print(f"| {MEMBERS:,} members over {YEARS} years | Still up (%) | Yardsticks |\n|---|--:|--:|")
    for perigee_km, apogee_km, inclination_deg in ((700, 700, 98), (450, 35_786, 6), (1500, 38_860, 63.4)):
        sma_km = EARTH_RADIUS_M / 1e3 + (perigee_km + apogee_km) / 2
        orbit = orbitlife.Orbit(
            altitude_km=(perigee_km + apogee_km) / 2,
            eccentricity=(apogee_km - perigee_km) / 2 / sma_km,
            inclination_deg=inclination_deg,
            raan_deg=60,
            arg_perigee_deg=270 if apogee_km > perigee_km else 0,
            epoch="2026-01-01",
        )
        orbitlife.predict(orbit, beta_m2_kg=0.02, options=replace(options, members=2))
        started = time.process_time()
        forecast = orbitlife.predict(orbit, beta_m2_kg=0.02, options=options)
        yardsticks, up = (
            (time.process_time() - started) / yardstick_s,
            forecast.member_reentry.isnull().mean(),
        )
        print(
            f"| {perigee_km:,} × {apogee_km:,} km at {inclination_deg}° | {100 * up:.0f} | {yardsticks:.2f} |"
        )


if __name__ == "__main__":
    compile_kernels()
    orekit = "--no-orekit" not in sys.argv and importlib.util.find_spec("orekit_jpype") is not None
    if "--ensembles" not in sys.argv:
        compare(orekit)
        time_commands()
    time_ensembles()
    compare_transfers(orekit)
