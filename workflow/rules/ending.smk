# The start and the end of a run.

STARTED = time.time()


def ask_again_next_time(jobs):
    """A download that an outage left without its optional data is not kept as the answer."""
    optional = {f"download_{kind}": kind for kind in OPTIONAL_KINDS}
    for job in jobs:
        if job.rule in optional and job.is_done and not CONFIG["offline"]:
            host = int(Path(job.output.receipt).parent.name)
            if not PLANNER.is_settled(optional[job.rule], host):
                ending.make_again(job.output.receipt)


onstart:
    tolerate_any_terminal()
    PLANNER.forget_outages()
    snakemake_internals.stop_polling_locally(workflow)


onsuccess:
    jobs = snakemake_internals.planned_jobs(workflow)
    ask_again_next_time(jobs)
    ending.announce(jobs)


onerror:
    jobs = snakemake_internals.planned_jobs(workflow)
    ask_again_next_time(jobs)
    ending.explain_failures(jobs, STARTED)
