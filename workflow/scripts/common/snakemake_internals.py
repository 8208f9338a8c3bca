"""The only uses of what Snakemake does not document. pyproject.toml bounds its version for them."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class PlannedJob:
    rule: str
    output: Any  # by name, as a script sees them
    params: Any
    log: str
    is_done: bool  # now, or before this run
    upstream_logs: Callable[[], list[str]]  # its own, and those of all that it waits for


def starting_folder(workflow: Any) -> Path:
    """Where the user stood, which --directory leaves."""
    return Path(workflow.workdir_init)


def is_cluster_job(workflow: Any) -> bool:
    """Whether this process reads the Snakefile only to run a job that another one planned."""
    return not workflow.is_main_process


def stop_polling_locally(workflow: Any) -> None:
    """The rate limiter polls for every finished job, which comes to a sixth of a core.

    No option turns it off, and only a cluster needs it.
    """
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


def console_settings(workflow: Any) -> tuple[int, list[logging.Handler], bool]:
    """The jobs to run, the handlers that print, and whether no option has set the verbosity."""
    handlers = workflow.logger_manager.logger.handlers
    consoles = [handler for handler in handlers if handler.name == "DefaultStreamHandler"]
    settings = workflow.output_settings
    is_plain = not (settings.quiet or settings.verbose or settings.printshellcmds)
    return len(workflow.dag), consoles, is_plain


def planned_jobs(workflow: Any) -> list[PlannedJob]:
    """Every job with a log that the requested targets rest on."""
    dag = workflow.dag
    unfinished = set(dag.needrun_jobs())

    def upstream_logs(job: Any) -> list[str]:
        return [str(log) for each in dag.bfs(dag.dependencies, job) for log in each.log]

    return [
        PlannedJob(
            rule=job.name,
            output=job.output,
            params=job.params,
            log=str(job.log[0]),
            is_done=job not in unfinished,
            upstream_logs=partial(upstream_logs, job),
        )
        for job in dag.jobs
        if job.log
    ]
