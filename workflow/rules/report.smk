# One planet's summary, and the page of a whole run.


def target_records(wildcards):
    first = "describe" if own_target(wildcards.target) else "catalog"
    steps = [first, "star", "light_curve", "times", "noise", "vet"]
    if CONFIG["curved"]["enabled"]:
        steps.append("curved")
    if not CONFIG["robust_only"]:
        steps += PAPER_STEPS
    return records(wildcards.target, steps)


def paper_inputs(wildcards):
    if CONFIG["robust_only"]:
        return {}
    files = {"priors": "priors.json", "epochs": "epochs.csv", "trends": "regressions.json"}
    files |= {"posterior": "posterior.npz", "joint": "joint.json"}
    files |= {f"{name}_figure": f"figures/{name}.png" for name in PAPER_FIGURES}
    return {role: f"{wildcards.target}/{name}" for role, name in files.items()}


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
        unpack(paper_inputs),
        system="{target}/system.json",
        star="{target}/star.json",
        light_curve="{target}/light_curve.npz",
        vetting="{target}/vetting.json",
        measures="{target}/transit_measures.csv",
        samples="{target}/robust_posterior.npz",
        plots=rules.vet_figure.output,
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
