# Studies beyond the paper's.


@cache
def skipped_studies():
    return {
        name: f"It needs KOI {koi}. {why}"
        for name, study in CONFIG["extended"].items()
        for koi in study["real_noise"]
        if (why := PLANNER.why_absent(koi))
    }


def runnable_studies(wildcards):
    if not (names := [name for name in CONFIG["extended"] if name not in skipped_studies()]):
        sys.exit(f"Error: No extended study can be run. {' '.join(skipped_studies().values())}")
    return names


def of_each_study(file):
    pattern = "results/extended/{name}/synthetic/" + file
    return lambda wildcards: expand(pattern, name=runnable_studies(wildcards))


def study_plots(wildcards):
    """They are of the paper's statistics."""
    names = [name for name in runnable_studies(wildcards) if CONFIG["extended"][name]["paper_chain"]]
    return expand("results/extended/{name}/synthetic/figures/roc.png", name=names)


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
