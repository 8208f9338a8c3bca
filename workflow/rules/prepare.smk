rule light_curve:
    """Read the star's files into plain arrays."""
    input:
        system=f"{KOI}/system.json",
        files=light_curve_files,
    output:
        light_curve=f"{KOI}/light_curve.npz",
        record=f"{KOI}/records/light_curve.json",
    log:
        f"{KOI}/logs/light_curve.log",
    params:
        code=code("light_curve"),
        settings=settings("light_curve"),
    script:
        "../scripts/light_curve.py"


rule times:
    """Place every transit of the target and its siblings."""
    input:
        unpack(time_tables),
        system=f"{KOI}/system.json",
        light_curve=f"{KOI}/light_curve.npz",
    output:
        times=f"{KOI}/times.csv",
        record=f"{KOI}/records/times.json",
    log:
        f"{KOI}/logs/times.log",
    params:
        code=code("times"),
        settings=times_settings(),
    script:
        "../scripts/times.py"


rule detrend:
    """Mask the siblings, and fit the star's variability outside the transits."""
    input:
        system=f"{KOI}/system.json",
        light_curve=f"{KOI}/light_curve.npz",
        times=f"{KOI}/times.csv",
    output:
        detrended=f"{KOI}/detrended.npz",
        record=f"{KOI}/records/detrend.json",
    log:
        f"{KOI}/logs/detrend.log",
    params:
        code=code("detrend"),
        settings=settings("detrend"),
    script:
        "../scripts/detrend.py"


rule segments:
    """Cut out each transit, check it, and choose its cadence."""
    input:
        system=f"{KOI}/system.json",
        times=f"{KOI}/times.csv",
        detrended=f"{KOI}/detrended.npz",
    output:
        segments=f"{KOI}/segments.npz",
        candidates=f"{KOI}/candidates.csv",
        record=f"{KOI}/records/segments.json",
    log:
        f"{KOI}/logs/segments.log",
    params:
        code=code("segments"),
        settings=settings("segments", "min_transits"),
    script:
        "../scripts/segments.py"
