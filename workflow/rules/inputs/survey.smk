# The inputs and settings of ../survey.smk that depend on a wildcard.


def unless_offline(path):
    return [] if CONFIG["offline"] else path


def survey_method(wildcards):
    """A stored result stands as long as this does."""
    return digest([code_of("survey_batch.py")(wildcards), SURVEY_SETTINGS])


def batch_retry(wildcards):
    return last_retry(f"{SURVEY_BATCH.format(**wildcards)}/entries.csv")


@cache
def say_once(text):
    if not snakemake_internals.is_cluster_job(workflow):
        print(text, file=sys.stderr, flush=True)


def survey_plan_file(wildcards):
    """As soon as there is a plan, and before any star is fetched, this says what it will take."""
    path = f"{checkpoints.survey_selection.get().output.plan}/plan.json"
    plan = read_record(path, Plan)
    lacking = sum(not SURVEY_FILES.was_downloaded(host) for host in plan.unmirrored)
    say_once(
        opening(plan, lacking, long_only=SURVEY_FILES.long_only, discard=SURVEY["discard_files"])
    )
    return path


def survey_batches(name):
    def paths(wildcards):
        batches = read_record(survey_plan_file(wildcards), Plan).batches
        return expand(f"{SURVEY_BATCH}/{name}", stars=batches)

    return paths


def survey_entries(wildcards):
    return [*survey_batches("entries.csv")(wildcards), "results/survey/plan/others.csv"]
