"""Configuration, paths and the helper functions that rules share."""

import os
import sys
import time
from pathlib import Path

# Jobs use the library beside this workflow, whether or not another copy is installed.
WORKFLOW = Path(workflow.basedir) / "workflow"
sys.path.insert(0, str(WORKFLOW))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(WORKFLOW), os.getenv("PYTHONPATH")]))

from sipva.configuration import find_folder, resolve
from sipva.data.mirror import Mirror
from sipva.data.published import TABLE_1
from sipva.data.store import read_json, read_rows
from sipva.errors import InputError
from sipva.figures.sample_table import sample_row, sample_text
from sipva.provenance import code_fingerprint
from sipva.synthetic.batches import BATCH_PATTERN, plan_batches

try:
    CONFIG = resolve(config)
    MIRROR = Mirror(find_folder("mirror", CONFIG["mirror"], Path(workflow.workdir_init)))
except InputError as error:
    sys.exit(f"Error: {error}")

STARTED = time.time()

# A root holds a whole analysis. A unit holds the targets that are fitted together.
DEMO = "results/demo"
ROOTS = f"results|{DEMO}"
KOI = "{root}/koi/{koi}"
BATCH = "{root}/synthetic/batches/{batch}"
KOI_PATTERN = r"[1-9]\d*\.\d\d"

DEMO_KOIS = ["9901.01", "9901.02"]
DEMO_CATALOG = f"{DEMO}/mirror/catalogs/simulated_kois.csv"
DEMO_TIMES = f"{DEMO}/mirror/times/9901.02.txt"
DEMO_LIGHT_CURVES = f"{DEMO}/mirror/lightcurves/099000001"

KOI_FIGURES = ("detrending", "folded", "trends", "traces", "corner")
STUDY_FIGURES = ("folded_example", "completeness", "roc", "recovery", "coverage")
FIT_RULES = ("epochs", "fold", "regress", "joint")
KOI_RULES = ("catalog", "priors", "light_curve", "times", "detrend", "segments", *FIT_RULES)
BATCH_RULES = ("population", "inject", *FIT_RULES)


wildcard_constraints:
    root=ROOTS,
    koi=KOI_PATTERN,
    batch=BATCH_PATTERN,
    unit=f"(?:{ROOTS})/(?:koi/{KOI_PATTERN}|synthetic/batches/{BATCH_PATTERN})",


def code(script):
    """Changes when a library module that the script imports does, so that its rule reruns."""
    return code_fingerprint(WORKFLOW / "scripts" / f"{script}.py")


def settings(*keys):
    """The part of the configuration that a rule may see, and so reruns for."""
    return {key: CONFIG[key] for key in keys}


def study_settings(*keys):
    return {key: CONFIG["synthetic"][key] for key in keys} | settings("seed", "year")


def times_settings():
    return {"times": {key: value for key, value in CONFIG["times"].items() if key != "use_tables"}}


def figures(folder, names):
    return {name: [f"{folder}/figures/{name}.{kind}" for kind in ("png", "pdf")] for name in names}


def records(folder, rule_names):
    return [f"{folder}/records/{name}.json" for name in rule_names]


def catalog_files(wildcards):
    return [DEMO_CATALOG] if wildcards.root == DEMO else MIRROR.catalog_files(wildcards.koi)


def light_curve_files(wildcards):
    if wildcards.root == DEMO:
        return [DEMO_LIGHT_CURVES]
    return MIRROR.light_curve_files(wildcards.koi)


def time_tables(wildcards):
    if not CONFIG["times"]["use_tables"]:
        return {"times_files": [], "holczer": []}
    if wildcards.root == DEMO:
        return {"times_files": [DEMO_TIMES], "holczer": []}
    koi = wildcards.koi
    return {"times_files": MIRROR.times_files(koi), "holczer": MIRROR.holczer_files(koi)}


def is_absent(koi):
    """Offline, a real KOI that the mirror lacks is left out. An unknown one is an error."""
    if not CONFIG["offline"]:
        return False
    if MIRROR.lists(koi):
        return MIRROR.kic(koi) is not None and not MIRROR.light_curve_files(koi)
    return koi in TABLE_1 and not MIRROR.catalogs.unreadable


def sample_settings(wildcards):
    if wildcards.root == DEMO:
        return {"kois": DEMO_KOIS, "absent": {}, **settings("year")}
    lack = "The mirror lacks its data" if MIRROR.folder else "No mirror is set"
    outcome = ["not run", f"{lack}, and offline is true."]
    absent = {koi: outcome for koi in CONFIG["kois"] if is_absent(koi)}
    return {**settings("kois", "year"), "absent": absent}


def sample_inputs(wildcards):
    sample = sample_settings(wildcards)
    return [
        f"{wildcards.root}/koi/{koi}/{name}"
        for koi in sample["kois"]
        if koi not in sample["absent"]
        for name in ("summary.json", "epochs.csv", "regressions.json")
    ]


def study_size(root):
    return CONFIG["synthetic"] | (CONFIG["demo"] if root == DEMO else {})


def batch_folders(root, levels):
    size, folder = study_size(root), Path(root) / "synthetic/batches"
    finished = [path.parent.name for path in folder.glob("L*/summaries.json")]
    return [
        f"{folder}/{batch}"
        for level in levels
        for batch in plan_batches(level, size["systems_per_level"], size["batch_size"], finished)
    ]


def study_inputs(wildcards):
    folders = batch_folders(wildcards.root, [0, *sorted(study_size(wildcards.root)["levels"])])
    return {
        "truths": [f"{folder}/truth.json" for folder in folders],
        "summaries": [f"{folder}/summaries.json" for folder in folders],
    }


def example_batch(wildcards):
    """The paper shows a system of L = 30; take the first of the nearest level."""
    level = min(study_size(wildcards.root)["levels"], key=lambda level: abs(level - 30))
    return f"{batch_folders(wildcards.root, [level])[0]}/folded.npz"


def real_sample_job(dag):
    return next((j for j in dag.jobs if j.name == "sample" and j.wildcards.root != DEMO), None)


def announce(dag):
    """Print the answer, and where the rest is."""
    names = {job.name for job in dag.jobs}
    if "demo_result" in names:
        print("\n" + Path(DEMO, "result.txt").read_text(encoding="utf-8"))
    if real_sample_job(dag):
        print(f"\n{sample_text(read_rows('results/kepler/table1.csv'))}")
        print("The table is in results/kepler/, and each KOI's results in results/koi/.")
    else:
        for job in dag.jobs:
            if job.name == "summary" and job.wildcards.root != DEMO:
                print(f"\n{sample_text([sample_row(job.wildcards.koi, read_json(job.output[0]))])}")
                print(f"The results are in {Path(job.output[0]).parent}/.")
    if any(job.name == "study_figures" and job.wildcards.root != DEMO for job in dag.jobs):
        print("\nThe synthetic study is in results/synthetic/; comparison.md sets it beside the paper.")


def explain_failures(dag):
    """Give each failure's one sentence, and still make the table for the KOIs that finished."""
    failures = {}
    for job in dag.needrun_jobs():
        for note in (Path(log).with_suffix(".failed") for log in job.log):
            if note.exists() and note.stat().st_mtime >= STARTED - 1:
                failures[note.parents[1]] = note.read_text(encoding="utf-8").strip()

    if table := real_sample_job(dag):
        from sipva.figures.sample import write_sample

        sample = sample_settings(table.wildcards)
        for job in dag.needrun_jobs():
            if job.name == "summary" and job.wildcards.root != DEMO:
                folder = Path(job.output[0]).parent
                reason = failures.get(folder, f"It did not finish; see {folder}/logs/.")
                sample["absent"][job.wildcards.koi] = ["failed", reason]
        write_sample(Path("results"), **sample)
        print(f"\n{sample_text(read_rows('results/kepler/table1.csv'))}")
    for folder, sentence in failures.items():
        print(f"Error in {folder}: {sentence}", file=sys.stderr)
