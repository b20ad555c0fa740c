"""Climatologies of the density model's error as JSON, and those that ship."""

import json
from dataclasses import asdict
from functools import cache
from pathlib import Path

import numpy as np

from orbitlife._environment.climatology import ALTITUDE_KNOTS_KM, FLUX_KNOTS_SFU, Climatology
from orbitlife._files.atomic import replacing
from orbitlife._locations import resource

_KNOTS = {"altitude_km": ALTITUDE_KNOTS_KM, "mean_flux_sfu": FLUX_KNOTS_SFU}


@cache
def shipped_climatology(density_model: str) -> Climatology:
    return read_climatology(resource(f"climatology_{density_model}.json"))


def read_climatology(path: Path) -> Climatology:
    # Earlier releases called the trend the thinning.
    stored = json.loads(path.read_text("utf-8").replace('"thinning', '"secular_trend'))
    tables = {key: np.array(value) for key, value in stored.items() if isinstance(value, list)}
    return Climatology(**{key: tables.get(key, value) for key, value in stored.items() if key not in _KNOTS})  # type: ignore[arg-type]


def write_climatology(climatology: Climatology, path: Path) -> None:
    lines = [
        f' "{key}": '
        + json.dumps(value if isinstance(value, str) else np.round(value, 4).tolist()).replace(
            "], ", "],\n  "
        )
        for key, value in (_KNOTS | asdict(climatology)).items()
    ]
    with replacing(path) as scratch:
        scratch.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
