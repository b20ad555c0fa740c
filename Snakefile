from snakemake.utils import min_version

min_version("9.10")


include: "rules/common.smk"
include: "rules/download.smk"
include: "rules/simulation.smk"
include: "rules/elements.smk"
include: "rules/betas.smk"
include: "rules/propagation.smk"
include: "rules/summary.smk"
include: "rules/catalogue.smk"
include: "rules/report.smk"


rule study:
    """The thesis's study: on the element sets in the config, or else on a simulated catalogue."""
    default_target: True
    input:
        # Every stage's files: Snakemake would not rebuild one that is missing behind an older summary.
        rules.read_elements.output,
        history_files,
        rules.find_matches.output,
        rules.run_waves.output,
        rules.adjust_betas.output,
        rules.plan_propagations.output,
        trajectory_files,
        rules.summarise_groups.output,
        rules.report_study.output,


rule catalogue:
    """Every object's β and lifetime, and a correction to the density model, from one fit."""
    input:
        rules.split_catalogue.output,
        link_files,
        shard_history_files,
        rules.fit_network.output,
        lifetime_files,
        rules.write_catalogue.output,
        rules.report_catalogue.output,
        refuse_both_targets,
