# The inputs and settings of ../extended.smk that depend on a wildcard.


@cache
def skipped_studies():
    lacking_tess = {
        name: f"It needs lightcurves/{host['folder']}/ in a mirror."
        for name, study in CONFIG["extended"].items()
        for host in study["tess_noise"]
        if not tess_files(host)
    }
    return lacking_tess | {
        name: f"It needs KOI {koi}. {why}"
        for name, study in CONFIG["extended"].items()
        for koi in study["real_noise"]
        if (why := PLANNER.why_absent(koi))
    }


def runnable_studies(wildcards):
    if not (names := [name for name in CONFIG["extended"] if name not in skipped_studies()]):
        sys.exit(f"Error: No extended study can be run. {' '.join(skipped_studies().values())}")
    return names


def of_each_study(file):
    pattern = f"results/extended/{{name}}/synthetic/{file}"
    return lambda wildcards: expand(pattern, name=runnable_studies(wildcards))


def study_plots(wildcards):
    """They are of the paper's statistics."""
    names = [
        name for name in runnable_studies(wildcards) if CONFIG["extended"][name]["paper_chain"]
    ]
    return expand("results/extended/{name}/synthetic/figures/roc.png", name=names)
