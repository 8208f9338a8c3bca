# The demo: every rule, offline, on simulated data.


rule demo_star:
    """Simulate a spotted star with two planets, as a mirror of Kepler-format files."""
    output:
        light_curves=directory(DEMO_LIGHT_CURVES),
        catalog=DEMO_CATALOG,
        times=DEMO_TIMES,
        truth="results/demo/truth.json",
        record="results/demo/records/demo_star.json",
    log:
        "results/demo/logs/demo_star.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("demo_star.py"),
        seed=CONFIG["seed"],
        year=CONFIG["year"],
    script:
        "../scripts/demo_star.py"


rule demo_result:
    """Set the demo's recovered drifts beside the injected ones."""
    input:
        truth="results/demo/truth.json",
        table="results/demo/kepler/table1.csv",
        systems="results/demo/synthetic/systems.csv",
        page="results/demo/report.html",
    output:
        text="results/demo/result.txt",
        record="results/demo/records/demo_result.json",
    log:
        "results/demo/logs/demo_result.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("demo_result.py"),
    script:
        "../scripts/demo_result.py"


rule demo:
    """A simulated two-planet star, and a small synthetic study."""
    input:
        "results/demo/result.txt",
