# The robust fit, which gives the answer.


include: "inputs/robust.smk"


rule star:
    """Find what is known of the star apart from its transits."""
    input:
        unpack(star_inputs),
        system="{target}/system.json",
    output:
        star="{target}/star.json",
        record="{target}/records/star.json",
    log:
        "{target}/logs/star.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("star.py"),
    script:
        "../scripts/star.py"


rule noise:
    """Model the star's noise outside its planets' transits."""
    input:
        system="{target}/system.json",
        light_curve="{target}/light_curve.npz",
        times="{target}/times.csv",
        kernels="results/records/kernels.json",
    output:
        noise="{target}/noise.json",
        record="{target}/records/noise.json",
    log:
        "{target}/logs/noise.log",
    conda:
        ENVIRONMENT
    params:
        **settings_of("noise"),
        code=code_of("noise.py"),
    script:
        "../scripts/noise.py"


rule vet:
    """The robust fit of all transits at once, its checks, and the verdict."""
    input:
        system="{target}/system.json",
        light_curve="{target}/light_curve.npz",
        times="{target}/times.csv",
        star="{target}/star.json",
        noise="{target}/noise.json",
        kernels="results/records/kernels.json",
    output:
        vetting="{target}/vetting.json",
        measures="{target}/transit_measures.csv",
        samples="{target}/robust_posterior.npz",
        record="{target}/records/vet.json",
    log:
        "{target}/logs/vet.log",
    conda:
        ENVIRONMENT
    params:
        **settings_of("vet"),
        code=code_of("vet.py"),
    script:
        "../scripts/vet.py"


rule curved:
    """Compare straight and curved b(t)."""
    input:
        vetting="{target}/vetting.json",
        measures="{target}/transit_measures.csv",
        samples="{target}/robust_posterior.npz",
    output:
        curved="{target}/curved.json",
        record="{target}/records/curved.json",
    log:
        "{target}/logs/curved.log",
    conda:
        ENVIRONMENT
    params:
        **settings_of("curved"),
        code=code_of("curved.py"),
    script:
        "../scripts/curved.py"


rule vet_figure:
    """One target's plots of the robust fit."""
    input:
        unpack(curved_inputs),
        light_curve="{target}/light_curve.npz",
        vetting="{target}/vetting.json",
        measures="{target}/transit_measures.csv",
        samples="{target}/robust_posterior.npz",
    output:
        drift=figure("{target}", "drift", "Targets"),
        transits=figure("{target}", "transits", "Targets"),
        timing=figure("{target}", "timing", "Targets"),
        vetting=figure("{target}", "vetting", "Targets"),
        record="{target}/records/vet_figure.json",
    log:
        "{target}/logs/vet_figure.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("vet_figure.py"),
    script:
        "../scripts/vet_figure.py"
