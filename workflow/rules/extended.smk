# Studies beyond the paper's.


rule validation:
    """The extended studies side by side."""
    input:
        unpack(validation_inputs),
    output:
        "results/extended/validation.md",
        figures("results/extended", "nulls", category="Extended studies"),
        "results/extended/records/validation.json",
    log:
        "results/extended/logs/validation.log",
    conda:
        ENVIRONMENT
    params:
        **stage("validation", validation_settings),
    script:
        "../scripts/stage.py"


rule extended:
    """Negative drifts, chords through b = 0, long cadence, red noise and real noise."""
    input:
        "results/extended/validation.md",
