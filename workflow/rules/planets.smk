# Planets by name, with every mission's data.


include: "inputs/planets.smk"


rule planet:
    """Find a named planet's system and its files, and fetch those that the mirror lacks."""
    input:
        planet_mirror_files,
        planet_asked_again,
    output:
        system="{planet}/system.json",
        light_curves="{planet}/inputs/light_curves.json",
        times_files="{planet}/inputs/times_files.json",
        holczer="{planet}/inputs/holczer.json",
        limb_darkening="{planet}/inputs/limb_darkening.json",
        record="{planet}/records/planet.json",
    log:
        "{planet}/logs/planet.log",
    priority: 10
    retries: 0
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    params:
        code=code_of("planet.py"),
        name=lambda wildcards: PLANETS[wildcards.planet],
        missions=CONFIG["missions"],
        offline=CONFIG["offline"],
        tess_cadence=CONFIG["downloads"]["tess_cadence"],
        use_tables=CONFIG["times"]["use_tables"],
        limb_darkening=CONFIG["priors"]["limb_darkening"],
    script:
        "../scripts/planet.py"


rule planet_table:
    """The table of the named planets."""
    input:
        PLANET_SUMMARIES,
        ending.if_marked("results/planets.csv"),
    output:
        table="results/planets.csv",
        record="results/records/planet_table.json",
    log:
        "results/logs/planet_table.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("planet_table.py"),
        targets=PLANETS,
    script:
        "../scripts/planet_table.py"


rule planets:
    """Every planet that the planets setting names."""
    input:
        required_planet_table,
        PLANET_SUMMARIES,


rule planets_download:
    """Fetch all that those planets need and the mirror lacks, and fit nothing."""
    input:
        planet_systems,
