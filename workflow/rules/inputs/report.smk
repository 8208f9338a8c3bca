# The inputs and settings of ../report.smk that depend on a wildcard.


def target_records(wildcards):
    first = "describe" if own_target(wildcards.target) else "catalog"
    first = "planet" if wildcards.target in PLANETS else first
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
    if PLANETS and wildcards.root != DEMO:
        parts.append("planets.csv")
    again = ending.if_marked(f"{wildcards.root}/report.html")
    return [f"{wildcards.root}/{part}" for part in parts] + again
