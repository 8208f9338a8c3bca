# The planets of the user's target table.

OWN_SUMMARIES = expand("results/targets/{name}/summary.json", name=OWN_TARGETS)


include: "inputs/own_targets.smk"


rule describe:
    """Store a system that the user has described."""
    output:
        system="{own}/system.json",
        record="{own}/records/describe.json",
    log:
        "{own}/logs/describe.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("describe.py"),
        system=described_system,
        fault=lambda wildcards: own_target(wildcards.own).fault,
        warnings=lambda wildcards: list(own_target(wildcards.own).warnings),
    script:
        "../scripts/describe.py"


rule own_table:
    """The table of the user's own targets."""
    input:
        OWN_SUMMARIES,
        ending.if_marked("results/targets.csv"),
    output:
        table="results/targets.csv",
        record="results/records/own_table.json",
    log:
        "results/logs/own_table.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("own_table.py"),
        targets={f"results/targets/{folder}": own.name for folder, own in OWN_TARGETS.items()},
    script:
        "../scripts/own_table.py"


rule targets:
    """Every planet of the target table."""
    input:
        required_own_table,
        OWN_SUMMARIES,
