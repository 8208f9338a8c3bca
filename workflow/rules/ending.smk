# What a run says when it ends, and what it salvages after a failure.

from sipva.io.store import read_json, read_rows
from sipva.errors import tolerate_any_terminal
from sipva.figures.sample_table import sample_row, sample_text
from sipva.stages.job import Job

STARTED = time.time()
TABLES = {"sample": "results/kepler/table1.csv", "own_table": "results/targets.csv"}


def real_jobs(jobs, *names):
    return [job for job in jobs if job.name in names and not str(job.log[0]).startswith(DEMO)]


def announce(dag):
    """Print the answer, and where the rest is."""
    if any(job.name == "demo_result" for job in dag.jobs):
        print(f"\n{Path(DEMO, 'result.txt').read_text(encoding='utf-8')}")
    tables = [TABLES[job.name] for job in real_jobs(dag.jobs, *TABLES)]
    for table in tables:
        print(f"\n{sample_text(read_rows(table))}")
    for job in [] if tables else real_jobs(dag.jobs, "summary"):
        if dag.finished(job):
            summary = read_json(job.output[0])
            print(f"\n{sample_text([sample_row(summary['target'], summary)])}")
            print(f"The results are in {job.wildcards.target}/.")
    if real_jobs(dag.jobs, "validation"):
        print("\nThe extended studies are in results/extended/; start at validation.md.")
    if tables or real_jobs(dag.jobs, "comparison"):
        # The report's own rule waits for the whole paper, but any part deserves a page.
        if not any(
            dag.finished(job) or not dag.needrun(job) for job in real_jobs(dag.jobs, "page")
        ):
            Job(stage="report", folder=Path("results"), settings={}).run()
        print("\nOpen results/report.html.")


def failure_of(job):
    for note in (Path(log).with_suffix(".failed") for log in job.log):
        if note.exists() and note.stat().st_mtime >= STARTED - 1:
            return note.read_text(encoding="utf-8").strip()
    return None


def explain_failures(dag):
    """Give each failure's one sentence, and still make the tables for the targets that finished."""
    unfinished = list(dag.needrun_jobs())
    reasons = {}
    for job in real_jobs(unfinished, "summary"):
        causes = filter(None, map(failure_of, dag.bfs(dag.dependencies, job)))
        reasons[job.wildcards.target] = next(causes, "It did not finish; see its logs.")

    for job in real_jobs(unfinished, *TABLES):
        home = "results/koi" if job.name == "sample" else "results/targets"
        failed = {name_of(f): ["failed", why] for f, why in reasons.items() if f.startswith(home)}
        settings = {**job.params.settings, "absent": job.params.settings["absent"] | failed}
        Job(stage=job.name, folder=Path(TABLES[job.name]).parent, settings=settings).run()
    if real_jobs(dag.jobs, *TABLES):
        announce(dag)

    affected = {why: [] for why in filter(None, map(failure_of, unfinished))}
    for folder, why in reasons.items():
        affected.setdefault(why, []).append(name_of(folder))
    for why, names in affected.items():
        print(f"Error{' for ' * bool(names)}{', '.join(names)}: {why}", file=sys.stderr)


onstart:
    tolerate_any_terminal()
    PLANNER.forget_outages()
    # The rate limiter adds a once-a-second poll for every finished job, which comes to a sixth
    # of a core. No option turns it off, and only a cluster needs it.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    announce(workflow.dag)


onerror:
    explain_failures(workflow.dag)
