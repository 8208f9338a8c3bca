# The fits. Real planets and batches of synthetic systems go through these same rules.
#
# No input may be `ancient`: when the job behind one reruns, Snakemake skips the checks of every
# job downstream, and keeps their stale results. Small files of unchanged content trigger nothing.


rule kernels:
    """Compile the kernels once, before the fits start together."""
    output:
        "results/records/kernels.json",
    log:
        "results/logs/kernels.log",
    priority: 5
    conda:
        ENVIRONMENT
    params:
        **stage("kernels"),
    script:
        "../scripts/stage.py"


rule epochs:
    """One MCMC for each transit."""
    input:
        within("{unit}", "segments.npz", "priors.json"),
        "results/records/kernels.json",
    output:
        "{unit}/epoch_fits.csv",
        "{unit}/records/epochs.json",
    log:
        "{unit}/logs/epochs.log",
    conda:
        ENVIRONMENT
    threads: epoch_threads
    params:
        **stage("epochs"),
    script:
        "../scripts/stage.py"


rule fold:
    """Drop bad epochs, and centre the rest on their fitted times."""
    input:
        within("{unit}", "segments.npz", "priors.json", "epoch_fits.csv", "candidates.csv"),
    output:
        within("{unit}", "folded.npz", "epochs.csv"),
        "{unit}/records/fold.json",
    log:
        "{unit}/logs/fold.log",
    conda:
        ENVIRONMENT
    params:
        **stage("fold"),
    script:
        "../scripts/stage.py"


rule regress:
    """Weighted lines through the per-epoch b and T14."""
    input:
        "{unit}/epochs.csv",
    output:
        "{unit}/regressions.json",
        "{unit}/records/regress.json",
    log:
        "{unit}/logs/regress.log",
    conda:
        ENVIRONMENT
    params:
        **stage("regress"),
    script:
        "../scripts/stage.py"


rule joint:
    """The SIPVA fit of all transits at once."""
    input:
        within("{unit}", "folded.npz", "priors.json"),
        "results/records/kernels.json",
    output:
        within("{unit}", "posterior.npz", "joint.json"),
        "{unit}/records/joint.json",
    log:
        "{unit}/logs/joint.log",
    conda:
        ENVIRONMENT
    params:
        **stage("joint"),
    script:
        "../scripts/stage.py"


rule vet:
    """The robust drift, the checks on it, and the verdict."""
    input:
        within("{unit}", "folded.npz", "priors.json", "posterior.npz", "joint.json"),
        "results/records/kernels.json",
    output:
        within("{unit}", "vetting.json", "transit_measures.csv"),
        "{unit}/records/vet.json",
    log:
        "{unit}/logs/vet.log",
    conda:
        ENVIRONMENT
    params:
        **stage("vet"),
    script:
        "../scripts/stage.py"
