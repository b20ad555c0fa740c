from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._catalogue.fitting import all_intervals, fit_catalogue, write_spheres
from orbitlife._catalogue.forecasts import run_environment
from orbitlife._config.object_tables import Sphere
from orbitlife._files.netcdf import read_netcdf, records_in
from orbitlife._formats.calibration import write_calibration

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    spheres = records_in(read_netcdf(Path(inputs.spheres)), "sphere", Sphere)
    environment = run_environment(read_netcdf(Path(inputs.weather)), None, settings["options"])
    calibration = fit_catalogue(
        all_intervals(read_netcdf(Path(path)) for path in inputs.intervals),
        {sphere.norad_id: sphere.beta_m2_kg for sphere in spheres},
        *(settings[key] for key in ("density_model", "time_step_days", "check_spheres", "orbit_plane_terms")),
        environment.climatology and environment.climatology.under(environment.weather),
    )
    write_calibration(calibration, Path(output.calibration), settings, settings["simulated"])
    write_spheres(calibration, {sphere.norad_id: sphere.name for sphere in spheres}, Path(output.spheres))
