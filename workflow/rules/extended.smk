# Studies beyond the paper's.


include: "inputs/extended.smk"


rule validation:
    """The extended studies side by side."""
    input:
        statistics=of_each_study("statistics.json"),
        systems=of_each_study("systems.csv"),
        plots=study_plots,
    output:
        table="results/extended/validation.md",
        nulls=figure("results/extended", "nulls", "Extended studies"),
        record="results/extended/records/validation.json",
    log:
        "results/extended/logs/validation.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("validation.py"),
        studies=runnable_studies,
        skipped=lambda wildcards: skipped_studies(),
    script:
        "../scripts/validation.py"


rule extended:
    """Other drifts than the paper's, real noise, and whatever might mimic a drift."""
    input:
        "results/extended/validation.md",
