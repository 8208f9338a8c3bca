# The inputs and settings of ../download.smk that depend on a wildcard.


def host_catalogs(wildcards):
    files, receipts = PLANNER.host_catalogs(int(wildcards.host))
    return {"catalogs": files, "catalogs_receipt": receipts}


def if_asked_again(kind):
    return lambda wildcards: ending.if_marked(f"{RECEIPTS}/{wildcards.host}/{kind}.json")


def needed_receipts(wildcards):
    sources = (PLANNER.source(kind, koi) for koi in CONFIG["kois"] for kind in KINDS)
    return sorted({receipt for source in sources for receipt in source.receipts})


def ask_again_next_time(jobs):
    """A download that an outage left without its optional data is not kept as the answer."""
    optional = {f"download_{kind}": kind for kind in OPTIONAL_KINDS}
    for job in jobs:
        if job.rule in optional and job.is_done and not CONFIG["offline"]:
            host = int(Path(job.output.receipt).parent.name)
            if not PLANNER.is_settled(optional[job.rule], host):
                ending.make_again(job.output.receipt)
