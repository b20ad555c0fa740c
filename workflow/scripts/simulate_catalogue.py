from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._config.settings import Simulation
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import merged_weather
from orbitlife._simulation.catalogue import simulate, write_inputs, write_truth

with logged(snakemake.log[0]):
    settings, output = snakemake.params.settings, snakemake.output
    atmosphere = Atmosphere(
        merged_weather(source_paths(snakemake, "space_weather")), settings["density_model"]
    )
    catalogue = simulate(Simulation(**settings["simulation"]), atmosphere)
    write_inputs(catalogue, Path(output.elements), Path(output.spheres), Path(output.satellites))
    write_truth(catalogue, Path(output.truth), settings)
