# The survey: choose planets, fit their stars in batches, and make one catalog.

from common.retrying import last_retry
from sipva.archives.survey_files import SurveyFiles
from sipva.store.formats import read_record
from sipva.provenance import digest
from sipva.records.survey import Plan
from sipva.survey.statement import opening

SURVEY, SURVEY_FILES = CONFIG["survey"], SurveyFiles(CONFIG, PLANNER.mirror.folder)
# Each planet's result outlives its batch's job, so it is no rule's output.
SURVEY_PLANETS = "results/survey/planets"
SURVEY_TABLES = f"{SURVEY_FILES.own}/receipts/all/tables.json"
SURVEY_BATCH = "results/survey/batches/{stars}"
SURVEY_SETTINGS = survey_settings(CONFIG)


wildcard_constraints:
    stars=r"\d+mod\d+",


include: "inputs/survey.smk"


rule download_survey_tables:
    """Fetch the whole of the KOI tables, and of the table of stars."""
    output:
        receipt=SURVEY_TABLES,
    log:
        f"{SURVEY_FILES.own}/receipts/all/logs/download_survey_tables.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    params:
        retry=lambda wildcards: last_retry(SURVEY_TABLES),
    script:
        "../scripts/download_survey_tables.py"


checkpoint survey_selection:
    """Choose the survey's planets, and share their stars among batches."""
    input:
        tables_receipt=unless_offline([SURVEY_TABLES]),
    output:
        plan=directory("results/survey/plan"),
        record="results/survey/records/survey_selection.json",
    log:
        "results/survey/logs/survey_selection.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("survey_selection.py"),
        select=SURVEY["select"],
        batch_size=SURVEY["batch_size"],
        cadence=SURVEY["cadence"],
        use_tables=CONFIG["times"]["use_tables"],
        files=lambda wildcards: SURVEY_FILES.stamp(),
    script:
        "../scripts/survey_selection.py"


rule download_survey_batch:
    """Fetch the light curves and published transit times of a batch's stars."""
    input:
        batch="results/survey/plan/{stars}.json",
    output:
        delivery=f"{SURVEY_BATCH}/downloads.json",
    log:
        f"{SURVEY_BATCH}/logs/download_survey_batch.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        archive_connections=1,
    params:
        # A star that must be fitted again may have been discarded.
        method=survey_method,
        limits=SURVEY["limits"],
        planets=SURVEY_PLANETS,
        retry=batch_retry,
    script:
        "../scripts/download_survey_batch.py"


rule survey_batch:
    """Fit the planets of a batch's stars."""
    input:
        batch="results/survey/plan/{stars}.json",
        delivery=unless_offline(f"{SURVEY_BATCH}/downloads.json"),
    output:
        entries=f"{SURVEY_BATCH}/entries.csv",
        record=f"{SURVEY_BATCH}/records/survey_batch.json",
    log:
        f"{SURVEY_BATCH}/logs/survey_batch.log",
    # Before any further download, so that discarded stars make room for it.
    priority: 20
    conda:
        ENVIRONMENT
    params:
        code=code_of("survey_batch.py"),
        settings=SURVEY_SETTINGS,
        method=survey_method,
        limits=SURVEY["limits"],
        discard_files=SURVEY["discard_files"],
        planets=SURVEY_PLANETS,
        retry=batch_retry,
    script:
        "../scripts/survey_batch.py"


rule survey_catalog:
    """Gather the survey's planets, and give them q-values and completeness."""
    input:
        entries=survey_entries,
    output:
        csv="results/survey/catalog.csv",
        ecsv="results/survey/catalog.ecsv",
        record="results/survey/records/survey_catalog.json",
    log:
        "results/survey/logs/survey_catalog.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("survey_catalog.py"),
        fdr=SURVEY["false_discovery_rate"],
        sigma=CONFIG["vet"]["sigma"],
        year=CONFIG["year"],
    script:
        "../scripts/survey_catalog.py"


rule survey_page:
    """The survey's page, its two plots, and the figures of each candidate."""
    input:
        catalog="results/survey/catalog.csv",
        plan=survey_plan_file,
    output:
        page="results/survey/report.html",
        significance=figure("results/survey", "significance", "Survey"),
        sensitivity=figure("results/survey", "sensitivity", "Survey"),
        candidates=directory("results/survey/figures/candidates"),
        record="results/survey/records/survey_page.json",
    log:
        "results/survey/logs/survey_page.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("survey_page.py"),
        fdr=SURVEY["false_discovery_rate"],
        planets=SURVEY_PLANETS,
    script:
        "../scripts/survey_page.py"


rule survey_plan:
    """Choose the survey's planets, say how much it would download, and stop."""
    input:
        survey_plan_file,


rule survey_download:
    """Fetch all that the survey needs and the mirror lacks, and fit nothing."""
    input:
        unless_offline(survey_batches("downloads.json")),


rule survey:
    """Search the Kepler planets for drift."""
    input:
        "results/survey/catalog.csv",
        "results/survey/report.html",
