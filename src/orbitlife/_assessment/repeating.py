"""The command that repeats an assessment."""

import os
import shlex

from orbitlife._assessment.inputs.mission import FailedMission
from orbitlife._assessment.pipeline import Assessment
from orbitlife._forecast.inputs.options import Options
from orbitlife._formats.space_weather import path_list
from orbitlife._time import format_time


def repeating_command(assessed: Assessment | FailedMission) -> str:
    """Return it with the members, the seed and the date pinned, so that later weather changes nothing."""
    if isinstance(assessed, FailedMission):
        return ""
    options, assumed, usual = assessed.options, assessed.futures.assumptions, Options()
    flags: list[tuple[str, object]] = [("members", assumed.members), ("seed", assumed.seed)]
    if assumed.weather == "forecast":
        flags.append(("as-of", format_time(assessed.futures.as_of_mjd).removesuffix("T00:00:00Z")))
    for flag, field in (
        ("weather", "weather"),
        ("f107", "f107_sfu"),
        ("ap", "ap"),
        ("beta-sd", "beta_sd"),
        ("horizon", "horizon_years"),
        ("end-altitude", "end_altitude_km"),
        ("density-model", "density_model"),
        ("density-correction", "density_correction"),
    ):
        if getattr(options, field) != getattr(usual, field):
            flags.append((flag, getattr(options, field)))
    flags += [("space-weather", path) for path in path_list(options.space_weather)]
    if options.calibration is not None:
        flags.append(("calibration", os.fspath(options.calibration)))
    words = [word for flag, value in flags for word in (f"--{flag}", str(value))]
    # A mission that was given as a dictionary has no file yet.
    source = assessed.mission.source or "MISSION.yaml"
    return shlex.join(["orbitlife", "assess", source, *words, *["--quick"] * (assessed.solutions is None)])
