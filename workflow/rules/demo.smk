rule demo_star:
    """Simulate a spotted star with two planets, as a mirror of Kepler-format files."""
    output:
        light_curves=directory(DEMO_LIGHT_CURVES),
        catalog=DEMO_CATALOG,
        times=DEMO_TIMES,
        truth=f"{DEMO}/truth.json",
        record=f"{DEMO}/records/demo_star.json",
    log:
        f"{DEMO}/logs/demo_star.log",
    params:
        code=code("demo_star"),
        settings=settings("seed", "year"),
    script:
        "../scripts/demo_star.py"


rule demo_result:
    """Set recovered beside injected drifts."""
    input:
        truth=rules.demo_star.output.truth,
        table=f"{DEMO}/kepler/table1.csv",
        systems=f"{DEMO}/synthetic/systems.csv",
        figures=expand(rules.study_figures.output, root=DEMO),
    output:
        text=f"{DEMO}/result.txt",
    log:
        f"{DEMO}/logs/demo_result.log",
    params:
        code=code("demo_result"),
    script:
        "../scripts/demo_result.py"


rule demo:
    """Every rule, offline, on simulated data."""
    input:
        rules.demo_result.output,
