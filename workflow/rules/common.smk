# The configuration, the folders that rules work in, and what every rule shares.

import re
import sys
import time
from dataclasses import asdict
from pathlib import Path

# Use the library beside this workflow, whether or not another copy is installed.
sys.path.insert(0, str(Path(workflow.basedir, "workflow")))

from sipva.configuration import find_path, resolve
from sipva.io.own_target import read_target_table
from sipva.errors import InputError
from sipva.archives.planning import KINDS, Planner
from sipva.provenance import code_fingerprint
from sipva.seeds import study_seed
from sipva.stages import FIT_STAGES, PREPARE_STAGES, stage_settings
from sipva.synthetic.batches import BATCH_PATTERN, plan_batches

try:
    CONFIG = resolve(config)
    START = Path(workflow.workdir_init)
    PLANNER = Planner(CONFIG, find_path("mirror", CONFIG["mirror"], START, folder=True))
    TARGET_TABLE = find_path("targets", CONFIG["targets"], START, folder=False)
    OWN_TARGETS = read_target_table(TARGET_TABLE) if TARGET_TABLE else {}
except InputError as error:
    sys.exit(f"Error: {error}")

# Jobs start in another folder than the user did.
if PLANNER.mirror.folder:
    config["mirror"] = str(PLANNER.mirror.folder)

ENVIRONMENT = str(Path(workflow.basedir, "envs", "sipva.yaml"))
CAPTIONS = Path(workflow.basedir, "workflow", "report")

DEMO = "results/demo"
DEMO_KOIS = ["9901.01", "9901.02"]
DEMO_CATALOG = f"{DEMO}/mirror/catalogs/simulated_kois.csv"
DEMO_TIMES = f"{DEMO}/mirror/times/9901.02.txt"
DEMO_LIGHT_CURVES = f"{DEMO}/mirror/lightcurves/099000001"

# Each synthetic study, by its folder.
STUDIES = {
    "results/synthetic": CONFIG["synthetic"],
    f"{DEMO}/synthetic": CONFIG["demo"],
    **{f"results/extended/{name}/synthetic": study for name, study in CONFIG["extended"].items()},
}


def any_of(names):
    return f"(?:{'|'.join(map(re.escape, names)) or '(?!)'})"


def batches_of(real_noise):
    studies = [name for name, study in STUDIES.items() if bool(study["real_noise"]) == real_noise]
    return f"{any_of(studies)}/batches/{BATCH_PATTERN}"


# Every wildcard but `host` is a whole folder. A unit holds the targets that are fitted together.
KOI_FOLDER = rf"{any_of(['results', DEMO])}/koi/[1-9]\d*\.\d\d"
OWN_FOLDER = f"results/targets/{any_of(OWN_TARGETS)}"
BATCH_FOLDER = f"{any_of(STUDIES)}/batches/{BATCH_PATTERN}"


wildcard_constraints:
    root=any_of(["results", DEMO]),
    study=any_of(STUDIES),
    koi=KOI_FOLDER,
    own=OWN_FOLDER,
    target=f"{KOI_FOLDER}|{OWN_FOLDER}",
    batch=BATCH_FOLDER,
    unit=f"{KOI_FOLDER}|{OWN_FOLDER}|{BATCH_FOLDER}",
    host=r"[1-9]\d*",


def stage(name, settings=None):
    """A rule's parameters: its settings, and a hash that follows its module's imports."""

    def seeded(wildcards):
        given = settings(wildcards) if settings else stage_settings(name, CONFIG)
        study = re.match(r"results/(demo|extended/\w+)/synthetic", next(iter(wildcards), ""))
        if study and "seed" in given:
            return given | {"seed": study_seed(given["seed"], study[1])}
        return given

    module = Path(workflow.basedir, "workflow/sipva/stages", f"{name}.py")
    return {"code": code_fingerprint(module), "settings": seeded}


def within(folder, *names):
    return [f"{folder}/{name}" for name in names]


def records(folder, stages):
    return [f"{folder}/records/{name}.json" for name in stages]


def figures(folder, *names, category):
    """Each figure as PDF, and as a PNG that `snakemake --report` shows."""
    shown = []
    for name in names:
        about = {"category": category, "labels": {"folder": folder, "figure": name}}
        shown.append(report(f"{folder}/figures/{name}.png", CAPTIONS / "figure.rst", **about))
    return [*shown, *(f"{folder}/figures/{name}.pdf" for name in names)]


# Downloads need the network, which compute nodes often lack. The rest take under a second.
localrules:
    download_catalogs,
    download_light_curves,
    download_holczer,
    download_limb_darkening,
    catalog,
    describe,
    priors,
    fold,
    regress,
    summary,
    batch_summary,
    own_table,
    comparison,
    demo_result,
