"""From a shard's sets to its links."""

from orbitlife._arrays import Records
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.weather import SpaceWeather
from orbitlife._propagation.averaged.tracks import observed_sky


def shard_links(sets: Records, weather: SpaceWeather, model: DensityModel) -> Records:
    usable = sets[linkable(sets, weather.first_mjd, weather.end_mjd)]
    return link_sets(usable, observed_sky(Atmosphere(weather, model)))
