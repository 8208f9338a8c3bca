# The inputs and settings of ../kepler.smk that depend on a wildcard.


def catalog_inputs(wildcards):
    return koi_inputs("catalogs", wildcards.koi)


def koi_of(wildcards):
    return name_of(wildcards.koi)


def sample_kois(root):
    return {f"{root}/koi/{koi}": koi for koi in (DEMO_KOIS if root == DEMO else CONFIG["kois"])}


@cache
def absent_kois(root):
    """The status and reason of each KOI that is left out. The mirror may grow, but not the plan."""
    absent = {}
    if root == DEMO:
        return absent
    for folder, koi in sample_kois(root).items():
        why = PLANNER.why_absent(koi)
        if (
            snakemake_internals.is_cluster_job(workflow)
            and not Path(folder, "summary.json").exists()
        ):
            why = why or "Its data came after the run began."
        if why:
            absent[folder] = ["not run", why]
    return absent


def sample_results(root):
    return [f"{f}/summary.json" for f in sample_kois(root) if f not in absent_kois(root)]


def sample_inputs(wildcards):
    return sample_results(wildcards.root) + ending.if_marked(f"{wildcards.root}/kepler/table1.csv")
