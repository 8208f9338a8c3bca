# The paper's Kepler sample.


include: "inputs/kepler.smk"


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
