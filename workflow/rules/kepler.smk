# The paper's Kepler sample.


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


rule catalog:
    """Choose a KOI's catalog row, and its siblings'."""
    input:
        unpack(catalog_inputs),
    output:
        system="{koi}/system.json",
        record="{koi}/records/catalog.json",
    log:
        "{koi}/logs/catalog.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("catalog.py"),
        koi=koi_of,
    script:
        "../scripts/catalog.py"


rule sample:
    """The paper's Table 1 and its grid of regressions."""
    input:
        sample_inputs,
    output:
        table=report("{root}/kepler/table1.csv", WORKFLOW / "report/table1.rst", "Kepler sample"),
        latex="{root}/kepler/table1.tex",
        markdown="{root}/kepler/table1.md",
        grid=figure("{root}/kepler", "regressions", "Kepler sample"),
        record="{root}/kepler/records/sample.json",
    log:
        "{root}/kepler/logs/sample.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("sample.py"),
        kois=lambda wildcards: sample_kois(wildcards.root),
        absent=lambda wildcards: absent_kois(wildcards.root),
        year=CONFIG["year"],
    script:
        "../scripts/sample.py"


rule kepler:
    """The paper's Kepler analysis, for the KOIs in the configuration."""
    input:
        lambda wildcards: sample_results("results"),
        "results/kepler/table1.csv",
        "results/kepler/table1.tex",
        "results/kepler/figures/regressions.png",
