# Synthetic studies: the paper's, the demo's and the extended ones.


include: "inputs/synthetic.smk"


rule population:
    """Draw a batch of systems at one signal strength."""
    output:
        truth="{batch}/truth.json",
        record="{batch}/records/population.json",
    log:
        "{batch}/logs/population.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("population.py"),
        population=of_study("population"),
        level=batch_level,
        indices=batch_indices,
        seed=of_study("seed"),
        year=CONFIG["year"],
    script:
        "../scripts/population.py"


rule inject:
    """Make a batch's noisy transits and offset priors. No later fit reads the truth."""
    input:
        truth="{batch}/truth.json",
    output:
        segments="{batch}/segments.npz",
        candidates="{batch}/candidates.csv",
        priors="{batch}/priors.json",
        record="{batch}/records/inject.json",
    log:
        "{batch}/logs/inject.log",
    wildcard_constraints:
        batch=batches_of(real_noise=False),
    conda:
        ENVIRONMENT
    params:
        code=code_of("inject.py"),
        population=of_study("population"),
        priors=of_study("priors"),
        seed=of_study("seed"),
        year=CONFIG["year"],
    script:
        "../scripts/inject.py"


rule inject_real:
    """Inject a batch into real light curves, and prepare each for the paper's method."""
    input:
        unpack(real_hosts),
        truth="{batch}/truth.json",
    output:
        segments="{batch}/segments.npz",
        candidates="{batch}/candidates.csv",
        priors="{batch}/priors.json",
        record="{batch}/records/inject_real.json",
    log:
        "{batch}/logs/inject_real.log",
    wildcard_constraints:
        batch=batches_of(real_noise=True),
    conda:
        ENVIRONMENT
    params:
        **settings_of("detrend"),
        code=code_of("inject_real.py"),
        population=of_study("population"),
        priors=of_study("priors"),
        segments=CONFIG["segments"],
        indices=batch_indices,
        seed=of_study("seed"),
        year=CONFIG["year"],
    script:
        "../scripts/inject_real.py"


rule batch_vet:
    """The robust fit of each system in a batch of simulated cut-outs."""
    input:
        segments="{batch}/segments.npz",
        priors="{batch}/priors.json",
        kernels="results/records/kernels.json",
    output:
        vetting="{batch}/vetting.json",
        measures="{batch}/transit_measures.csv",
        samples="{batch}/robust_posterior.npz",
        record="{batch}/records/vet.json",
    log:
        "{batch}/logs/vet.log",
    wildcard_constraints:
        batch=batches_of(real_noise=False),
    conda:
        ENVIRONMENT
    params:
        **settings_of("noise"),
        **settings_of("vet", seed=of_study("seed")),
        code=code_of("batch_vet.py"),
    script:
        "../scripts/batch_vet.py"


rule batch_vet_real:
    """The same in real noise. It injects anew, because whole light curves are too large to keep."""
    input:
        unpack(real_hosts),
        unpack(tess_hosts),
        truth="{batch}/truth.json",
        kernels="results/records/kernels.json",
    output:
        vetting="{batch}/vetting.json",
        measures="{batch}/transit_measures.csv",
        samples="{batch}/robust_posterior.npz",
        record="{batch}/records/vet.json",
    log:
        "{batch}/logs/vet.log",
    wildcard_constraints:
        batch=batches_of(real_noise=True),
    conda:
        ENVIRONMENT
    params:
        **settings_of("noise"),
        **settings_of("vet", seed=of_study("seed")),
        **settings_of("times"),
        code=code_of("batch_vet_real.py"),
        tess_noise=of_study("tess_noise"),
        tess_exposures=of_study("tess_exposures"),
        light_curve=CONFIG["light_curve"],
        population=of_study("population"),
        priors=of_study("priors"),
        indices=batch_indices,
        year=CONFIG["year"],
    script:
        "../scripts/batch_vet_real.py"


rule informed:
    """The joint fit under the authors' prior on b0."""
    input:
        folded="{batch}/folded.npz",
        priors="{batch}/priors.json",
        trends="{batch}/regressions.json",
        posterior="{batch}/posterior.npz",
        joint="{batch}/joint.json",
        kernels="results/records/kernels.json",
    output:
        informed="{batch}/informed.json",
        record="{batch}/records/informed.json",
    log:
        "{batch}/logs/informed.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("informed.py"),
        joint=CONFIG["joint"],
        seed=of_study("seed"),
        year=CONFIG["year"],
    script:
        "../scripts/informed.py"


rule batch_summary:
    """Gather the numbers, warnings and provenance of a batch of synthetic systems."""
    input:
        unpack(batch_paper_chain),
        vetting="{batch}/vetting.json",
        measures="{batch}/transit_measures.csv",
        samples="{batch}/robust_posterior.npz",
        records=batch_records,
    output:
        summaries="{batch}/summaries.json",
        record="{batch}/records/summary.json",
    log:
        "{batch}/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("batch_summary.py"),
        systems=batch_systems,
    script:
        "../scripts/batch_summary.py"


rule study:
    """Set a study's fits beside the truth."""
    input:
        unpack(study_inputs),
    output:
        systems="{study}/systems.csv",
        statistics="{study}/statistics.json",
        record="{study}/records/study.json",
    log:
        "{study}/logs/study.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("study.py"),
        year=CONFIG["year"],
        seed=CONFIG["seed"],
    script:
        "../scripts/study.py"


rule study_figures:
    """A study's plots."""
    input:
        systems="{study}/systems.csv",
        statistics="{study}/statistics.json",
        example=example_batch,
    output:
        completeness=figure("{study}", "completeness", "Synthetic study"),
        roc=figure("{study}", "roc", "Synthetic study"),
        recovery=figure("{study}", "recovery", "Synthetic study"),
        coverage=figure("{study}", "coverage", "Synthetic study"),
        example=figure("{study}", "folded_example", "Synthetic study"),
        record="{study}/records/study_figures.json",
    log:
        "{study}/logs/study_figures.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("study_figures.py"),
    script:
        "../scripts/study_figures.py"


rule comparison:
    """Every number that the paper quotes for its study, beside ours."""
    input:
        statistics="{study}/statistics.json",
    output:
        table="{study}/comparison.csv",
        markdown="{study}/comparison.md",
        latex="{study}/comparison.tex",
        record="{study}/records/comparison.json",
    log:
        "{study}/logs/comparison.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("comparison.py"),
    script:
        "../scripts/comparison.py"


rule synthetic:
    """The paper's synthetic study."""
    input:
        "results/synthetic/systems.csv",
        "results/synthetic/comparison.csv",
        "results/synthetic/figures/roc.png",
