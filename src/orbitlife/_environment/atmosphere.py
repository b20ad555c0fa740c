"""The density model, called in batches."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pymsis

from orbitlife._arrays import Floats
from orbitlife._environment.frames import geodetic
from orbitlife._environment.weather import SpaceWeather
from orbitlife._time import to_datetime64

DensityModel = Literal["nrlmsise00", "msis21"]
_PYMSIS_VERSION = {"nrlmsise00": "0", "msis21": "2.1"}

# In pymsis's order: N2, O2, O, He, H, Ar, N, anomalous O.
SPECIES_MASS_AMU = np.array([28.0134, 31.9988, 15.9994, 4.0026, 1.00794, 39.948, 14.0067, 15.9994])
ATOMIC_OXYGEN = 2

# Below this, NRLMSISE-00 gives negative densities in great storms, so ap is held to what it can bear there.
_STORMPROOF_KM = 116.0
_MOST_AP_BELOW = 100.0


@dataclass(frozen=True)
class Air:
    """The air at N points. `number_density_m3` has a column for each of `SPECIES_MASS_AMU`."""

    altitude_km: Floats
    density_kg_m3: Floats
    temperature_k: Floats
    number_density_m3: Floats


@dataclass(frozen=True)
class Atmosphere:
    weather: SpaceWeather
    model: DensityModel = "nrlmsise00"

    def sample(self, mjd: Floats, position_m: Floats) -> Air:
        """Return the air at N times and N positions in the frame of date."""
        return model_air(self.model, mjd, *geodetic(mjd, position_m), *self.weather.model_inputs(mjd))


def model_air(
    model: DensityModel,
    mjd: Floats,
    longitude_deg: Floats,
    latitude_deg: Floats,
    altitude_km: Floats,
    previous_flux_sfu: Floats,
    mean_flux_sfu: Floats,
    ap_history: Floats,
) -> Air:
    """Return the model's air. All arguments have one length: pymsis would make a grid of anything else."""
    if len(mjd) == 0:
        return Air(altitude_km, np.empty(0), np.empty(0), np.empty((0, len(SPECIES_MASS_AMU))))
    if (low := altitude_km < _STORMPROOF_KM).any():
        ap_history = np.where(low[:, None], np.minimum(ap_history, _MOST_AP_BELOW), ap_history)
    output = pymsis.calculate(
        to_datetime64(mjd),
        longitude_deg,
        latitude_deg,
        np.maximum(altitude_km, 0.0),
        previous_flux_sfu,
        mean_flux_sfu,
        ap_history,
        version=_PYMSIS_VERSION[model],
        geomagnetic_activity=-1,
    ).astype(np.float64)
    species = output[:, 1:9]
    # Absent species come back as NaN.
    return Air(altitude_km, output[:, 0], output[:, 10], np.where(species > 0, species, 0.0))
