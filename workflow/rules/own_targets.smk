# The planets of the user's target table.


rule describe:
    """Store a system that the user has described."""
    output:
        "{own}/system.json",
        "{own}/records/describe.json",
    log:
        "{own}/logs/describe.log",
    conda:
        ENVIRONMENT
    params:
        **stage("describe", description),
    script:
        "../scripts/stage.py"


rule own_table:
    """The table of the user's own targets."""
    input:
        results=expand("results/targets/{name}/summary.json", name=OWN_TARGETS),
    output:
        "results/targets.csv",
        "results/records/own_table.json",
    log:
        "results/logs/own_table.log",
    conda:
        ENVIRONMENT
    params:
        **stage("own_table", own_table_settings),
    script:
        "../scripts/stage.py"


rule targets:
    """Every planet of the target table."""
    input:
        required_own_table,
