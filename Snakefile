from snakemake.utils import min_version

min_version("9.10")


include: "rules/common.smk"
include: "rules/download.smk"
include: "rules/simulation.smk"
include: "rules/validation.smk"
include: "rules/assessment.smk"
include: "rules/elements.smk"
include: "rules/betas.smk"
include: "rules/propagation.smk"
include: "rules/summary.smk"
include: "rules/catalogue.smk"
include: "rules/report.smk"


# A target lists every stage's files: Snakemake would not rebuild one that is missing behind a newer result.
rule study:
    """The thesis's study: on the element sets in the config, or else on a simulated catalogue."""
    default_target: True
    input:
        ingest_files,
        rules.split_study.output,
        history_files,
        rules.find_matches.output,
        rules.run_waves.output,
        rules.adjust_betas.output,
        plan_files,
        trajectory_files,
        rules.summarise_groups.output,
        rules.report_study.output,
        front_page("study"),


rule catalogue:
    """Every object's β and lifetime, and a correction to the density model, from one fit."""
    input:
        ingest_files,
        rules.split_catalogue.output,
        shard_files("histories", "intervals", "lifetimes"),
        rules.fit_network.output,
        rules.write_catalogue.output.table,
        rules.report_catalogue.output,
        front_page("catalogue"),


rule assessment:
    """A disposal assessment of each design in the config, or else of the shipped example."""
    input:
        rules.note_sources.output,
        rules.split_designs.output,
        chapter_files,
        rules.report_assessment.output,
