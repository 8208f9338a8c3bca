rule population:
    """Draw a batch of systems at one signal strength."""
    output:
        truth=f"{BATCH}/truth.json",
        record=f"{BATCH}/records/population.json",
    log:
        f"{BATCH}/logs/population.log",
    params:
        code=code("population"),
        settings=study_settings("population"),
    script:
        "../scripts/population.py"


rule inject:
    """Make their noisy transits and offset priors. No fit reads the truth."""
    input:
        truth=f"{BATCH}/truth.json",
    output:
        segments=f"{BATCH}/segments.npz",
        candidates=f"{BATCH}/candidates.csv",
        priors=f"{BATCH}/priors.json",
        record=f"{BATCH}/records/inject.json",
    log:
        f"{BATCH}/logs/inject.log",
    params:
        code=code("inject"),
        settings=study_settings("population", "priors"),
    script:
        "../scripts/inject.py"


rule batch_summary:
    """The numbers of every system in a batch."""
    input:
        epochs=f"{BATCH}/epochs.csv",
        regressions=f"{BATCH}/regressions.json",
        joint=f"{BATCH}/joint.json",
        records=records(BATCH, BATCH_RULES),
    output:
        summary=f"{BATCH}/summaries.json",
    log:
        f"{BATCH}/logs/batch_summary.log",
    params:
        code=code("summary"),
    script:
        "../scripts/summary.py"


rule study:
    """Set the fits beside the truth."""
    input:
        unpack(study_inputs),
    output:
        systems="{root}/synthetic/systems.csv",
        statistics="{root}/synthetic/statistics.json",
        record="{root}/synthetic/records/study.json",
    log:
        "{root}/synthetic/logs/study.log",
    params:
        code=code("study"),
        settings=settings("seed"),
    script:
        "../scripts/study.py"


rule study_figures:
    """The study's plots, and its comparison with the paper."""
    input:
        systems=rules.study.output.systems,
        statistics=rules.study.output.statistics,
        example=example_batch,
    output:
        csv="{root}/synthetic/comparison.csv",
        markdown="{root}/synthetic/comparison.md",
        latex="{root}/synthetic/comparison.tex",
        **figures("{root}/synthetic", STUDY_FIGURES),
    log:
        "{root}/synthetic/logs/study_figures.log",
    params:
        code=code("study_figures"),
    script:
        "../scripts/study_figures.py"


rule synthetic:
    """The paper's synthetic study."""
    input:
        expand(rules.study_figures.output, root="results"),
