# The configuration, the folders that rules work in, and what every rule shares.

import re
import sys
import time
from dataclasses import asdict
from functools import cache
from pathlib import Path

# Here and in every script, use the library beside this workflow, whatever is installed.
WORKFLOW = Path(workflow.basedir, "workflow")
sys.path[:0] = [str(WORKFLOW), str(WORKFLOW / "scripts")]

from common import ending, progress, protection, snakemake_internals
from common.environment import scripts_import_from
from sipva.archives.kepler_names import find_koi
from sipva.archives.planning import KINDS, Planner
from sipva.catalogs.search import planet_folders
from sipva.configuration import find_path, resolve
from sipva.errors import InputError, tolerate_any_terminal
from sipva.store.conda_environment import rule_environment
from sipva.arguments.target_table import read_target_table
from sipva.provenance import code_fingerprint
from sipva.records.summary import PAPER_FIGURES, PAPER_STEPS
from sipva.seeds import study_seed
from sipva.steps.settings import step_settings, survey_settings
from sipva.synthetic.batches import BATCH_PATTERN, batch_members, plan_batches, system_name

scripts_import_from(WORKFLOW)

try:
    CONFIG = resolve(config)
    START = snakemake_internals.starting_folder(workflow)
    PLANNER = Planner(CONFIG, find_path("mirror", CONFIG["mirror"], START, folder=True))
    CONFIG["kois"] = list(dict.fromkeys(find_koi(name, PLANNER) for name in CONFIG["kois"]))
    PLANETS = planet_folders(CONFIG["planets"], PLANNER)
    TARGET_TABLE = find_path("targets", CONFIG["targets"], START, folder=False)
    OWN_TARGETS = read_target_table(TARGET_TABLE) if TARGET_TABLE else {}
except InputError as error:
    sys.exit(f"Error: {error}")

# Jobs start in another folder than the user did.
if PLANNER.mirror.folder:
    config["mirror"] = str(PLANNER.mirror.folder)

ENVIRONMENT = str(rule_environment(Path(workflow.basedir), Path(".snakemake")))

DEMO = "results/demo"
DEMO_KOIS = ["9901.01", "9901.02"]
DEMO_CATALOG = f"{DEMO}/mirror/catalogs/simulated_kois.csv"
DEMO_TIMES = f"{DEMO}/mirror/times/9901.02.txt"
DEMO_LIGHT_CURVES = f"{DEMO}/mirror/lightcurves/099000001"

# Each synthetic study's settings and seed, by its folder.
STUDIES = {
    "results/synthetic": CONFIG["synthetic"] | {"seed": CONFIG["seed"]},
    f"{DEMO}/synthetic": CONFIG["demo"] | {"seed": study_seed(CONFIG["seed"], "demo")},
}
for name, changes in CONFIG["extended"].items():
    seed = study_seed(CONFIG["seed"], f"extended/{name}")
    STUDIES[f"results/extended/{name}/synthetic"] = changes | {"seed": seed}


def any_of(names):
    return f"(?:{'|'.join(map(re.escape, names)) or '(?!)'})"


# Every wildcard but `host` is a whole folder. A unit holds the targets that are fitted together.
KOI_FOLDER = rf"{any_of(['results', DEMO])}/koi/[1-9]\d*\.\d\d"
OWN_FOLDER = f"results/targets/{any_of(OWN_TARGETS)}"
PLANET_FOLDER = any_of(PLANETS)
BATCH_FOLDER = f"{any_of(STUDIES)}/batches/{BATCH_PATTERN}"


wildcard_constraints:
    root=any_of(["results", DEMO]),
    study=any_of(STUDIES),
    koi=KOI_FOLDER,
    own=OWN_FOLDER,
    planet=PLANET_FOLDER,
    target=f"{KOI_FOLDER}|{OWN_FOLDER}|{PLANET_FOLDER}",
    batch=BATCH_FOLDER,
    unit=f"{KOI_FOLDER}|{OWN_FOLDER}|{PLANET_FOLDER}|{BATCH_FOLDER}",
    host=r"[1-9]\d*",


def code_of(script):
    """A parameter that changes when the script, or any code that it imports, does."""
    return lambda wildcards: code_fingerprint(WORKFLOW / "scripts" / script)


def settings_of(step, seed=CONFIG["seed"]):
    """The parameters that sipva/steps/settings.py declares. A study has its own seed."""
    return step_settings(step, CONFIG | {"seed": seed})


def figure(folder, name, category):
    """The figure as PDF, and as a PNG that `snakemake --report` shows."""
    about = {"category": category, "labels": {"folder": folder, "figure": name}}
    shown = report(f"{folder}/figures/{name}.png", WORKFLOW / "report/figure.rst", **about)
    return [shown, f"{folder}/figures/{name}.pdf"]


def records(folder, steps):
    return [f"{folder}/records/{name}.json" for name in steps]


def name_of(folder):
    return Path(folder).name


def own_target(folder):
    """The row of the user's target table that a folder is for, if any."""
    return OWN_TARGETS[name_of(folder)] if folder.startswith("results/targets/") else None


def study_of(folder):
    """The study that a folder is a batch of, if any."""
    return STUDIES.get(str(Path(folder).parents[1]))


def unit_seed(wildcards):
    return (study_of(wildcards.unit) or CONFIG)["seed"]


def koi_inputs(kind, folder):
    """One kind of a listed planet's inputs: the mirror's files, and the receipt of any download."""
    if folder in PLANETS:
        return {f"{kind}_receipt": [f"{folder}/inputs/{kind}.json"]}
    if folder.startswith(DEMO):
        simulated = {"catalogs": [DEMO_CATALOG], "light_curves": [DEMO_LIGHT_CURVES]}
        return {kind: simulated.get(kind, [])}
    files, receipts = PLANNER.source(kind, name_of(folder))
    return {kind: files, f"{kind}_receipt": receipts}


# Downloads need the network, which compute nodes often lack. The rest take under a second.
localrules:
    download_catalogs,
    download_light_curves,
    download_holczer,
    download_star,
    download_limb_darkening,
    catalog,
    describe,
    planet,
    star,
    priors,
    fold,
    regress,
    summary,
    batch_summary,
    own_table,
    planet_table,
    comparison,
    demo_result,
