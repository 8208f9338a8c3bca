"""The fits. KOIs and batches of synthetic systems go through these same rules."""


rule kernels:
    """Compile the kernels once, before the fits start together."""
    output:
        record="results/records/kernels.json",
    log:
        "results/logs/kernels.log",
    params:
        code=code("kernels"),
    script:
        "../scripts/kernels.py"


rule epochs:
    """One MCMC for each transit."""
    input:
        segments="{unit}/segments.npz",
        priors="{unit}/priors.json",
        kernels=ancient(rules.kernels.output.record),
    output:
        fits="{unit}/epoch_fits.csv",
        record="{unit}/records/epochs.json",
    log:
        "{unit}/logs/epochs.log",
    params:
        code=code("epochs"),
        settings=settings("epochs", "seed"),
    script:
        "../scripts/epochs.py"


rule fold:
    """Drop bad epochs, and centre the rest on their fitted times."""
    input:
        segments="{unit}/segments.npz",
        priors="{unit}/priors.json",
        fits="{unit}/epoch_fits.csv",
        candidates="{unit}/candidates.csv",
    output:
        folded="{unit}/folded.npz",
        epochs="{unit}/epochs.csv",
        record="{unit}/records/fold.json",
    log:
        "{unit}/logs/fold.log",
    params:
        code=code("fold"),
        settings=settings("fold", "min_transits"),
    script:
        "../scripts/fold.py"


rule regress:
    """Weighted lines through the per-epoch b and T14."""
    input:
        epochs="{unit}/epochs.csv",
    output:
        regressions="{unit}/regressions.json",
        record="{unit}/records/regress.json",
    log:
        "{unit}/logs/regress.log",
    params:
        code=code("regress"),
        settings=settings("year"),
    script:
        "../scripts/regress.py"


rule joint:
    """The SIPVA fit of all transits at once."""
    input:
        folded="{unit}/folded.npz",
        priors="{unit}/priors.json",
        kernels=ancient(rules.kernels.output.record),
    output:
        posterior="{unit}/posterior.npz",
        joint="{unit}/joint.json",
        record="{unit}/records/joint.json",
    log:
        "{unit}/logs/joint.log",
    params:
        code=code("joint"),
        settings=settings("joint", "seed", "year"),
    script:
        "../scripts/joint.py"
