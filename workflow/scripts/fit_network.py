from pathlib import Path

import pandas as pd

from orbitlife._ballistic.network import fit_network
from orbitlife._catalogue.daily_fit import FitTimes, can_extend, extended
from orbitlife._catalogue.fitting import all_intervals, fit_catalogue, write_spheres
from orbitlife._catalogue.frames import frame_in
from orbitlife._catalogue.keeping import Keeping
from orbitlife._config.object_tables import Sphere
from orbitlife._files.netcdf import read_netcdf, records_dataset, records_in, write_netcdf
from orbitlife._formats.calibration import read_calibration, write_calibration
from orbitlife._workflow.job import logged
from orbitlife._workflow.kept import read_kept

with logged(snakemake.log[0]):
    inputs, output = snakemake.input, snakemake.output
    spheres = records_in(read_netcdf(Path(inputs.spheres)), "sphere", Sphere)
    listed = {sphere.norad_id: sphere.beta_m2_kg for sphere in spheres}
    settings = snakemake.params.settings | {"spheres": list(listed.items())}
    options = [settings[key] for key in ("density_model", "time_step_days", "check_spheres")]
    keeping = Keeping.of_run(read_netcdf(Path(inputs.weather)), **snakemake.params.keeping)
    shards = [read_netcdf(Path(path)) for path in inputs.intervals]
    intervals, revised_mjd = all_intervals(shards), pd.concat(map(frame_in, shards)).revised_mjd
    del shards

    times = read_kept(Path(output.times), settings, lambda kept: records_in(kept, "fit", FitTimes)[0])
    earlier = read_kept(Path(output.calibration), settings, lambda _: read_calibration(output.calibration))
    calibration = None
    if times and earlier and can_extend(earlier, times, keeping, revised_mjd):
        calibration = extended(
            earlier, intervals, lambda recent: fit_network(recent, listed, *options, False)
        )
    times = FitTimes(keeping.now_mjd, times.whole_mjd if calibration else keeping.now_mjd)
    calibration = calibration or fit_catalogue(intervals, listed, *options, settings["orbit_plane_terms"])

    write_calibration(calibration, Path(output.calibration), settings, settings["simulated"])
    write_netcdf(records_dataset(fit=(FitTimes, [times])), Path(output.times), settings)
    write_spheres(calibration, {sphere.norad_id: sphere.name for sphere in spheres}, Path(output.spheres))
