from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._ballistic.climatology_fit import FALL_DTYPE, fitted_ln_betas
from orbitlife._elements.satcat import read_satcat
from orbitlife._files.netcdf import array_in, read_netcdf
from orbitlife._files.tables import write_csv
from orbitlife._formats.climatology import read_climatology
from orbitlife._formats.solar_cycles import read_sunspots
from orbitlife._hindcast.calibrations import listed_beta_spreads
from orbitlife._hindcast.sun_bands import score_sun, sun_ranks
from orbitlife._hindcast.tables import case_rows, cohort_scores, horizon_scores, lead_scores, read_cases
from orbitlife._report.accuracy import write_accuracy
from orbitlife._report.page import write_report
from orbitlife._report.validation import validation_report

with logged(snakemake.log[0]):
    inputs, output = snakemake.input, snakemake.output
    cohorts, early, leads = (
        read_cases(inputs.get(name, [])) for name in ("cohorts", "early_cohorts", "leads")
    )
    sunspots = source_paths(snakemake, "sunspots")
    ranks = sun_ranks(*read_sunspots(*sunspots)) if sunspots else {}
    falls = array_in(read_netcdf(Path(inputs.falls)), "fall", FALL_DTYPE)
    ln_betas = fitted_ln_betas(falls, read_climatology(Path(inputs.climatology)))
    tables = {
        "years": cohort_scores(*cohorts, by_start=True),
        "years_after_split": cohort_scores(*early, by_start=True),
        "horizons": horizon_scores(*cohorts),
        "sun": score_sun(ranks),
        "given_beta": listed_beta_spreads(ln_betas, read_satcat(*source_paths(snakemake, "satcat"))),
        "leads": lead_scores(*leads),
        "cases": case_rows(*cohorts),
    }
    for name, rows in tables.items():
        write_csv(Path(output[name]), list(rows[0]) if rows else [], rows)
    write_accuracy(tables, Path(output.scores), Path(output.tables))
    write_report(
        validation_report(*cohorts, tables, ranks), Path(output.page), Path(output.sun_reliability).parent
    )
