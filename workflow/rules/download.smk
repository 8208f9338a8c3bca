# Downloads, one job of each kind for a star. They take no hash of code, so no edit repeats them.

RECEIPTS = PLANNER.downloads / "receipts"


include: "inputs/download.smk"


rule download_catalogs:
    """Fetch a star's rows of the KOI tables."""
    output:
        receipt=f"{RECEIPTS}/{{host}}/catalogs.json",
    log:
        f"{RECEIPTS}/{{host}}/logs/download_catalogs.log",
    priority: 10
    retries: 0
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    script:
        "../scripts/download_catalogs.py"


rule download_light_curves:
    """Fetch a star's light curves."""
    input:
        unpack(host_catalogs),
    output:
        receipt=f"{RECEIPTS}/{{host}}/light_curves.json",
    log:
        f"{RECEIPTS}/{{host}}/logs/download_light_curves.log",
    priority: 10
    retries: 0
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    script:
        "../scripts/download_light_curves.py"


rule download_holczer:
    """Fetch the published transit times of a star's planets."""
    input:
        unpack(host_catalogs),
        again=if_asked_again("holczer"),
    output:
        receipt=f"{RECEIPTS}/{{host}}/holczer.json",
    log:
        f"{RECEIPTS}/{{host}}/logs/download_holczer.log",
    priority: 10
    retries: 0
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    script:
        "../scripts/download_holczer.py"


rule download_star:
    """Fetch a star's density, mass and radius."""
    input:
        unpack(host_catalogs),
        again=if_asked_again("star"),
    output:
        receipt=f"{RECEIPTS}/{{host}}/star.json",
    log:
        f"{RECEIPTS}/{{host}}/logs/download_star.log",
    priority: 10
    retries: 0
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    script:
        "../scripts/download_star.py"


rule download_limb_darkening:
    """Compute a star's limb darkening from model atmospheres, fetching them as needed."""
    input:
        unpack(host_catalogs),
    output:
        receipt=f"{RECEIPTS}/{{host}}/limb_darkening.json",
    log:
        f"{RECEIPTS}/{{host}}/logs/download_limb_darkening.log",
    priority: 10
    retries: 0
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    script:
        "../scripts/download_limb_darkening.py"


rule download:
    """Fetch all that the configured KOIs need and the mirror lacks, and do nothing else."""
    input:
        needed_receipts,
