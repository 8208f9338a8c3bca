# From a planet and its star's files to transit segments and priors.


rule light_curve:
    """Read the star's files into plain arrays."""
    input:
        unpack(light_curve_inputs),
        "{target}/system.json",
    output:
        "{target}/light_curve.npz",
        "{target}/records/light_curve.json",
    log:
        "{target}/logs/light_curve.log",
    conda:
        ENVIRONMENT
    params:
        **stage("light_curve", light_curve_settings),
    script:
        "../scripts/stage.py"


rule times:
    """Place every transit of the target and its siblings."""
    input:
        unpack(times_inputs),
        within("{target}", "system.json", "light_curve.npz"),
    output:
        "{target}/times.csv",
        "{target}/records/times.json",
    log:
        "{target}/logs/times.log",
    conda:
        ENVIRONMENT
    params:
        **stage("times", times_settings),
    script:
        "../scripts/stage.py"


rule detrend:
    """Mask the siblings, and fit the star's variability outside the transits."""
    input:
        within("{target}", "system.json", "light_curve.npz", "times.csv"),
    output:
        "{target}/detrended.npz",
        "{target}/records/detrend.json",
    log:
        "{target}/logs/detrend.log",
    conda:
        ENVIRONMENT
    params:
        **stage("detrend"),
    script:
        "../scripts/stage.py"


rule segments:
    """Cut out each transit, check it, and choose its cadence."""
    input:
        within("{target}", "system.json", "times.csv", "detrended.npz"),
    output:
        within("{target}", "segments.npz", "candidates.csv"),
        "{target}/records/segments.json",
    log:
        "{target}/logs/segments.log",
    conda:
        ENVIRONMENT
    params:
        **stage("segments"),
    script:
        "../scripts/stage.py"


rule priors:
    """Turn what is known of the planet into priors."""
    input:
        unpack(priors_inputs),
        "{target}/system.json",
    output:
        "{target}/priors.json",
        "{target}/records/priors.json",
    log:
        "{target}/logs/priors.log",
    conda:
        ENVIRONMENT
    params:
        **stage("priors"),
    script:
        "../scripts/stage.py"
