# The robust drift and the verdict.


def curved_inputs(wildcards):
    return {"curved": f"{wildcards.target}/curved.json"} if CONFIG["curved"]["enabled"] else {}


def wants_refit(wildcards):
    """That check only adds a caution, which no statistic of a study uses."""
    return not is_batch(wildcards)


rule vet:
    """The robust drift, the checks on it, and the verdict."""
    input:
        folded="{unit}/folded.npz",
        priors="{unit}/priors.json",
        posterior="{unit}/posterior.npz",
        joint="{unit}/joint.json",
        kernels="results/records/kernels.json",
    output:
        vetting="{unit}/vetting.json",
        measures="{unit}/transit_measures.csv",
        record="{unit}/records/vet.json",
    log:
        "{unit}/logs/vet.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("vet.py"),
        vet=CONFIG["vet"],
        nu0=CONFIG["joint"]["nu0"],
        refit=wants_refit,
        seed=unit_seed,
        year=CONFIG["year"],
    script:
        "../scripts/vet.py"


rule curved:
    """Compare straight and curved b(t)."""
    input:
        measures="{target}/transit_measures.csv",
    output:
        curved="{target}/curved.json",
        record="{target}/records/curved.json",
    log:
        "{target}/logs/curved.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("curved.py"),
        bic_margin=CONFIG["curved"]["bic_margin"],
    script:
        "../scripts/curved.py"


rule vet_figure:
    """One target's plot of each transit's own b² and depth."""
    input:
        unpack(curved_inputs),
        epochs="{target}/epochs.csv",
        posterior="{target}/posterior.npz",
        joint="{target}/joint.json",
        vetting="{target}/vetting.json",
        measures="{target}/transit_measures.csv",
    output:
        vetting=figure("{target}", "vetting", "Targets"),
        record="{target}/records/vet_figure.json",
    log:
        "{target}/logs/vet_figure.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("vet_figure.py"),
    script:
        "../scripts/vet_figure.py"
