# The products of one real planet.


rule curved:
    """Compare straight and curved b(t)."""
    input:
        "{target}/transit_measures.csv",
    output:
        "{target}/curved.json",
        "{target}/records/curved.json",
    log:
        "{target}/logs/curved.log",
    conda:
        ENVIRONMENT
    params:
        **stage("curved"),
    script:
        "../scripts/stage.py"


rule data_figures:
    """One target's plots of its data and trends."""
    input:
        within("{target}", "system.json", "detrended.npz", "folded.npz", "epochs.csv"),
        within("{target}", "regressions.json", "posterior.npz"),
    output:
        figures("{target}", "detrending", "folded", "trends", category="Targets"),
        "{target}/records/data_figures.json",
    log:
        "{target}/logs/data_figures.log",
    conda:
        ENVIRONMENT
    params:
        **stage("data_figures"),
    script:
        "../scripts/stage.py"


rule chain_figures:
    """One target's traces and corner plot."""
    input:
        within("{target}", "epochs.csv", "posterior.npz"),
    output:
        figures("{target}", "traces", "corner", category="Targets"),
        "{target}/records/chain_figures.json",
    log:
        "{target}/logs/chain_figures.log",
    conda:
        ENVIRONMENT
    params:
        **stage("chain_figures"),
    script:
        "../scripts/stage.py"


rule vet_figure:
    """One target's plot of each transit's own b² and depth."""
    input:
        unpack(curved_inputs),
        within("{target}", "epochs.csv", "joint.json", "vetting.json", "transit_measures.csv"),
    output:
        figures("{target}", "vetting", category="Targets"),
        "{target}/records/vet_figure.json",
    log:
        "{target}/logs/vet_figure.log",
    conda:
        ENVIRONMENT
    params:
        **stage("vet_figure"),
    script:
        "../scripts/stage.py"


rule summary:
    """One planet's numbers. It waits for the plots, so that asking for it makes everything."""
    input:
        unpack(curved_inputs),
        within("{target}", "system.json", "priors.json", "epochs.csv"),
        within("{target}", "regressions.json", "joint.json", "vetting.json"),
        rules.data_figures.output,
        rules.chain_figures.output,
        rules.vet_figure.output,
        records=target_records,
    output:
        "{target}/summary.json",
        "{target}/records/summary.json",
    log:
        "{target}/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        **stage("summary"),
    script:
        "../scripts/stage.py"
