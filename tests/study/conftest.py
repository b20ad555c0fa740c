import pytest

from orbitlife._config.settings import Simulation
from orbitlife._config.study import Filters
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._simulation.catalogue import simulate
from orbitlife._study.history import filter_history


@pytest.fixture(scope="session")
def atmosphere():
    return Atmosphere(read_space_weather())


@pytest.fixture(scope="session")
def simulated(atmosphere):
    """70001 and 70008 are spheres. 70002 to 70007 stay up, 15 km apart; 70009 to 70014 come down."""
    return simulate(Simulation(days=300), atmosphere)


@pytest.fixture(scope="session")
def histories(simulated, atmosphere):
    return {key: filter_history(sets, atmosphere, Filters()) for key, sets in simulated.elements.histories()}
