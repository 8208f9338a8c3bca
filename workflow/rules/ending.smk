# The start and the end of a run.

STARTED = time.time()


onstart:
    tolerate_any_terminal()
    jobs = snakemake_internals.planned_jobs(workflow)
    protection.refuse_to_replace_users_files(jobs, TARGET_TABLE, OWN_TARGETS.values())
    PLANNER.forget_outages()
    snakemake_internals.stop_polling_locally(workflow)
    progress.start(CONFIG["progress"], *snakemake_internals.console_settings(workflow))


onsuccess:
    progress.finish()
    jobs = snakemake_internals.planned_jobs(workflow)
    ending.ask_again_next_time(jobs, PLANNER)
    ending.announce(jobs)


onerror:
    progress.finish()
    jobs = snakemake_internals.planned_jobs(workflow)
    ending.ask_again_next_time(jobs, PLANNER)
    ending.explain_failures(jobs, STARTED)
