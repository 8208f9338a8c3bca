# The demo: every rule, offline, on simulated data.


rule demo_star:
    """Simulate a spotted star with two planets, as a mirror of Kepler-format files."""
    output:
        directory(DEMO_LIGHT_CURVES),
        DEMO_CATALOG,
        DEMO_TIMES,
        f"{DEMO}/truth.json",
        f"{DEMO}/records/demo_star.json",
    log:
        f"{DEMO}/logs/demo_star.log",
    conda:
        ENVIRONMENT
    params:
        **stage("demo_star"),
    script:
        "../scripts/stage.py"


rule demo_result:
    """Set the demo's recovered drifts beside the injected ones."""
    input:
        within(DEMO, "truth.json", "kepler/table1.csv", "synthetic/systems.csv", "report.html"),
    output:
        f"{DEMO}/result.txt",
        f"{DEMO}/records/demo_result.json",
    log:
        f"{DEMO}/logs/demo_result.log",
    conda:
        ENVIRONMENT
    params:
        **stage("demo_result"),
    script:
        "../scripts/stage.py"


rule demo:
    """A simulated two-planet star, and a small synthetic study."""
    input:
        f"{DEMO}/result.txt",
