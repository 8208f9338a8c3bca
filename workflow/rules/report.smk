# One planet's summary, and the page of a whole run.


def target_records(wildcards):
    first = "describe" if own_target(wildcards.target) else "catalog"
    steps = [first, "light_curve", "times", "detrend", "segments", "priors", *PAPER_FITS, "vet"]
    if CONFIG["curved"]["enabled"]:
        steps.append("curved")
    return records(wildcards.target, steps)


def page_inputs(wildcards):
    parts = ["kepler/table1.csv", "synthetic/comparison.csv", "synthetic/figures/roc.png"]
    if OWN_TARGETS and wildcards.root != DEMO:
        parts.append("targets.csv")
    again = ending.if_marked(f"{wildcards.root}/report.html")
    return [f"{wildcards.root}/{part}" for part in parts] + again


rule summary:
    """One planet's numbers. It waits for the plots, so that asking for it makes everything."""
    input:
        unpack(curved_inputs),
        system="{target}/system.json",
        priors="{target}/priors.json",
        epochs="{target}/epochs.csv",
        trends="{target}/regressions.json",
        posterior="{target}/posterior.npz",
        joint="{target}/joint.json",
        vetting="{target}/vetting.json",
        plots=[*rules.data_figures.output, *rules.chain_figures.output, *rules.vet_figure.output],
        records=target_records,
    output:
        summary="{target}/summary.json",
        record="{target}/records/summary.json",
    log:
        "{target}/logs/summary.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("summary.py"),
        seed=CONFIG["seed"],
    script:
        "../scripts/summary.py"


rule page:
    """The page that a person opens. It shows whatever results its folder holds."""
    input:
        page_inputs,
    output:
        page="{root}/report.html",
        record="{root}/records/report.json",
    log:
        "{root}/logs/report.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("page.py"),
    script:
        "../scripts/page.py"
