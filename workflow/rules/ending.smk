# The start and the end of a run.

STARTED = time.time()


onstart:
    tolerate_any_terminal()
    PLANNER.forget_outages()
    snakemake_internals.stop_polling_locally(workflow)


onsuccess:
    jobs = snakemake_internals.planned_jobs(workflow)
    ending.ask_again_next_time(jobs, PLANNER)
    ending.announce(jobs)


onerror:
    jobs = snakemake_internals.planned_jobs(workflow)
    ending.ask_again_next_time(jobs, PLANNER)
    ending.explain_failures(jobs, STARTED)
