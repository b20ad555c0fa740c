from pathlib import Path

from orbitlife._catalogue.fitting import fit_catalogue, write_spheres
from orbitlife._config.object_tables import Sphere
from orbitlife._files.netcdf import read_netcdf
from orbitlife._files.record_arrays import records_in
from orbitlife._formats.calibration import write_calibration
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    spheres = records_in(read_netcdf(Path(snakemake.input.spheres)), "sphere", Sphere)
    calibration = fit_catalogue(
        (read_netcdf(Path(path)) for path in snakemake.input.intervals),
        {sphere.norad_id: sphere.beta_m2_kg for sphere in spheres},
        *(settings[key] for key in ("density_model", "time_step_days", "check_spheres", "orbit_plane_terms")),
    )
    write_calibration(calibration, Path(snakemake.output.calibration), settings, settings["simulated"])
    write_spheres(
        calibration, {sphere.norad_id: sphere.name for sphere in spheres}, Path(snakemake.output.spheres)
    )
