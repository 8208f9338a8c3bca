# The inputs and settings of ../download.smk that depend on a wildcard.


def host_catalogs(wildcards):
    files, receipts = PLANNER.host_catalogs(int(wildcards.host))
    return {"catalogs": files, "catalogs_receipt": receipts}


def if_asked_again(kind):
    return lambda wildcards: ending.if_marked(f"{RECEIPTS}/{wildcards.host}/{kind}.json")


def needed_receipts(wildcards):
    sources = (PLANNER.source(kind, koi) for koi in CONFIG["kois"] for kind in KINDS)
    return sorted({receipt for source in sources for receipt in source.receipts})
