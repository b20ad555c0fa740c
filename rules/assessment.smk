import orbitlife

ASSESSMENT = SETTINGS.assessment
GIVEN["missions"] = list(ASSESSMENT.missions)
GIVEN["mission_elements"] = mission_elements(ASSESSMENT.missions)
# A forecast reads the archive's weather even in a run that has no element sets.
GIVEN["mission_weather"] = [str(path) for path in [ASSESSMENT.missions and archived_space_weather()] if path]
# The rules and the page's template are no Python, so the digest of the code misses them.
ASSESSMENT_TEXTS = digest(
    "".join(
        path.read_text("utf-8")
        for pattern in ("_assessment/inputs/*.yaml", "_assessment/page/assets/*", "_report/assets/base.*")
        for path in sorted(Path(orbitlife.__file__).parent.glob(pattern))
    )
)


checkpoint split_designs:
    """Give each design a mission file. Only those whose file then differs from before are assessed again."""
    input:
        "results/elements/sources.tsv",
        unpack(sources("missions")),
    output:
        parts=directory("results/assessment/designs"),
        manifest="results/assessment/designs.json",
    log:
        "logs/split_designs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=job_settings("split_designs"),
        undeclared=undeclared("missions"),
        damaged=damage_in("split_designs"),
    script:
        "../workflow/scripts/split_designs.py"


rule assess_design:
    """Assess one design, and write its own page."""
    input:
        KERNELS_COMPILED,
        unpack(sources("space_weather", "mission_weather")),
        design=after("split_designs", "results/assessment/designs/{design}.json"),
    output:
        chapter="results/assessment/chapters/{design}.json",
        page="results/assessment/pages/{design}.html",
    log:
        "logs/assess_design/{design}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=job_settings(
            "assess_design",
            texts=ASSESSMENT_TEXTS,
            quick=ASSESSMENT.quick,
            options=options_of(ASSESSMENT),
        ),
        undeclared=undeclared("space_weather"),
    script:
        "../workflow/scripts/assess_design.py"


rule report_assessment:
    """Gather the designs into one table and one page."""
    input:
        manifest=after("split_designs", "results/assessment/designs.json"),
        chapters=chapter_files,
    output:
        table="results/assessment.csv",
        page="results/assessment.html",
    log:
        "logs/report_assessment.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        settings=job_settings("report_assessment", texts=ASSESSMENT_TEXTS),
    script:
        "../workflow/scripts/report_assessment.py"
