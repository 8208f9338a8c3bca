# From a planet and its star's files to its light curve and transit times.


include: "inputs/prepare.smk"


rule light_curve:
    """Read the star's files into plain arrays."""
    input:
        unpack(light_curve_inputs),
        system="{target}/system.json",
    output:
        light_curve="{target}/light_curve.npz",
        record="{target}/records/light_curve.json",
    log:
        "{target}/logs/light_curve.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("light_curve.py"),
        light_curve=reading_settings,
    script:
        "../scripts/light_curve.py"


rule times:
    """Place every transit of the target and its siblings."""
    input:
        unpack(times_inputs),
        system="{target}/system.json",
        light_curve="{target}/light_curve.npz",
    output:
        times="{target}/times.csv",
        record="{target}/records/times.json",
    log:
        "{target}/logs/times.log",
    conda:
        ENVIRONMENT
    params:
        **settings_of("times"),
        code=code_of("times.py"),
        times_files=named_times_files,
    script:
        "../scripts/times.py"


rule kernels:
    """Compile the kernels once, before the fits start together."""
    output:
        record="results/records/kernels.json",
    log:
        "results/logs/kernels.log",
    priority: 5
    conda:
        ENVIRONMENT
    params:
        code=code_of("kernels.py"),
    script:
        "../scripts/kernels.py"
