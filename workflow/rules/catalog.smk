rule catalog:
    """Choose the KOI's catalog row, and its siblings'."""
    input:
        catalogs=catalog_files,
    output:
        system=f"{KOI}/system.json",
        record=f"{KOI}/records/catalog.json",
    log:
        f"{KOI}/logs/catalog.log",
    params:
        code=code("catalog"),
    script:
        "../scripts/catalog.py"


rule priors:
    """Turn the row into priors."""
    input:
        system=f"{KOI}/system.json",
    output:
        priors=f"{KOI}/priors.json",
        record=f"{KOI}/records/priors.json",
    log:
        f"{KOI}/logs/priors.log",
    params:
        code=code("priors"),
        settings=settings("priors"),
    script:
        "../scripts/priors.py"
