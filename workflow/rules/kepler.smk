# The paper's Kepler sample.


rule catalog:
    """Choose a KOI's catalog row, and its siblings'."""
    input:
        unpack(catalog_inputs),
    output:
        "{koi}/system.json",
        "{koi}/records/catalog.json",
    log:
        "{koi}/logs/catalog.log",
    conda:
        ENVIRONMENT
    params:
        **stage("catalog", catalog_settings),
    script:
        "../scripts/stage.py"


rule sample:
    """The paper's Table 1 and its grid of regressions."""
    input:
        results=sample_inputs,
    output:
        report(
            "{root}/kepler/table1.csv", caption=CAPTIONS / "table1.rst", category="Kepler sample"
        ),
        within("{root}/kepler", "table1.tex", "table1.md"),
        figures("{root}/kepler", "regressions", category="Kepler sample"),
        "{root}/kepler/records/sample.json",
    log:
        "{root}/kepler/logs/sample.log",
    conda:
        ENVIRONMENT
    params:
        **stage("sample", sample_settings),
    script:
        "../scripts/stage.py"


rule kepler:
    """The paper's Kepler analysis, for the KOIs in the configuration."""
    input:
        "results/kepler/table1.csv",
        "results/kepler/table1.tex",
        "results/kepler/figures/regressions.png",
