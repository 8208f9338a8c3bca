rule koi_figures:
    """One KOI's plots."""
    input:
        system=f"{KOI}/system.json",
        detrended=f"{KOI}/detrended.npz",
        folded=f"{KOI}/folded.npz",
        epochs=f"{KOI}/epochs.csv",
        regressions=f"{KOI}/regressions.json",
        posterior=f"{KOI}/posterior.npz",
    output:
        **figures(KOI, KOI_FIGURES),
    log:
        f"{KOI}/logs/koi_figures.log",
    params:
        code=code("koi_figures"),
        settings=settings("year"),
    script:
        "../scripts/koi_figures.py"


rule summary:
    """One KOI's numbers. It waits for the plots, so that asking for it makes everything."""
    input:
        system=f"{KOI}/system.json",
        epochs=f"{KOI}/epochs.csv",
        regressions=f"{KOI}/regressions.json",
        joint=f"{KOI}/joint.json",
        records=records(KOI, KOI_RULES),
        figures=rules.koi_figures.output,
    output:
        summary=f"{KOI}/summary.json",
    log:
        f"{KOI}/logs/summary.log",
    params:
        code=code("summary"),
    script:
        "../scripts/summary.py"


rule sample:
    """The paper's Table 1 and its grid of regressions."""
    input:
        sample_inputs,
    output:
        multiext("{root}/kepler/table1", ".csv", ".tex", ".md"),
        multiext("{root}/kepler/regressions", ".png", ".pdf"),
        record="{root}/kepler/records/sample.json",
    log:
        "{root}/kepler/logs/sample.log",
    params:
        code=code("sample"),
        settings=sample_settings,
    script:
        "../scripts/sample.py"


rule kepler:
    """The paper's Kepler analysis, for the KOIs in the configuration."""
    input:
        expand(rules.sample.output, root="results"),
