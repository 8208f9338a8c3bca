# The start and the end of a run.

STARTED = time.time()


def ask_again_next_time(jobs):
    """A download that an outage left without its optional data is not kept as the answer."""
    for job in [] if CONFIG["offline"] else jobs:
        kind = job.rule.removeprefix("download_")
        if kind in OPTIONAL_KINDS and job.is_done:
            if not PLANNER.is_settled(kind, int(Path(job.output.receipt).parent.name)):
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
