# Synthetic studies: the paper's, the demo's and the extended ones.


rule population:
    """Draw a batch of systems at one signal strength."""
    output:
        "{batch}/truth.json",
        "{batch}/records/population.json",
    log:
        "{batch}/logs/population.log",
    conda:
        ENVIRONMENT
    params:
        **stage("population", batch_settings("population")),
    script:
        "../scripts/stage.py"


rule inject:
    """Make a batch's noisy transits and offset priors. No later fit reads the truth."""
    input:
        "{batch}/truth.json",
    output:
        within("{batch}", "segments.npz", "candidates.csv", "priors.json"),
        "{batch}/records/inject.json",
    log:
        "{batch}/logs/inject.log",
    wildcard_constraints:
        batch=batches_of(real_noise=False),
    conda:
        ENVIRONMENT
    params:
        **stage("inject", batch_settings("inject")),
    script:
        "../scripts/stage.py"


rule inject_real:
    """Inject a batch into real light curves, taking the host stars in turn."""
    input:
        unpack(real_hosts),
        "{batch}/truth.json",
    output:
        within("{batch}", "segments.npz", "candidates.csv", "priors.json"),
        "{batch}/records/inject_real.json",
    log:
        "{batch}/logs/inject_real.log",
    wildcard_constraints:
        batch=batches_of(real_noise=True),
    conda:
        ENVIRONMENT
    params:
        **stage("inject_real", batch_settings("inject_real")),
    script:
        "../scripts/stage.py"


rule batch_summary:
    """Gather each target's numbers, warnings and provenance."""
    input:
        within("{batch}", "epochs.csv", "regressions.json", "joint.json", "vetting.json"),
        records=batch_records,
    output:
        "{batch}/summaries.json",
        "{batch}/records/summary.json",
    log:
        "{batch}/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        **stage("summary"),
    script:
        "../scripts/stage.py"


rule study:
    """Set a study's fits beside the truth."""
    input:
        unpack(study_inputs),
    output:
        within("{study}", "systems.csv", "statistics.json"),
        "{study}/records/study.json",
    log:
        "{study}/logs/study.log",
    conda:
        ENVIRONMENT
    params:
        **stage("study"),
    script:
        "../scripts/stage.py"


rule study_figures:
    """A study's plots."""
    input:
        within("{study}", "systems.csv", "statistics.json"),
        example=example_batch,
    output:
        figures("{study}", "completeness", "roc", "recovery", category="Synthetic study"),
        figures("{study}", "coverage", "folded_example", category="Synthetic study"),
        "{study}/records/study_figures.json",
    log:
        "{study}/logs/study_figures.log",
    conda:
        ENVIRONMENT
    params:
        **stage("study_figures"),
    script:
        "../scripts/stage.py"


rule comparison:
    """Every number that the paper quotes for its study, beside ours."""
    input:
        "{study}/statistics.json",
    output:
        within("{study}", "comparison.csv", "comparison.md", "comparison.tex"),
        "{study}/records/comparison.json",
    log:
        "{study}/logs/comparison.log",
    conda:
        ENVIRONMENT
    params:
        **stage("comparison"),
    script:
        "../scripts/stage.py"


rule synthetic:
    """The paper's synthetic study."""
    input:
        within("results/synthetic", "systems.csv", "comparison.csv", "figures/roc.png"),
