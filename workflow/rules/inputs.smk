# Functions that give rules their inputs and per-target settings.


def name_of(folder):
    return Path(folder).name


def own_target(folder):
    return OWN_TARGETS[name_of(folder)] if folder.startswith("results/targets/") else None


def as_inputs(kind, source):
    files, receipts = source
    return {kind: files, f"{kind}_receipt": receipts}


def koi_inputs(kind, folder):
    if folder.startswith(DEMO):
        simulated = {"catalogs": [DEMO_CATALOG], "light_curves": [DEMO_LIGHT_CURVES]}
        return {kind: simulated.get(kind, [])}
    return as_inputs(kind, PLANNER.source(kind, name_of(folder)))


def catalog_inputs(wildcards):
    return koi_inputs("catalogs", wildcards.koi)


def catalog_settings(wildcards):
    return {"koi": name_of(wildcards.koi)}


def host_catalogs(wildcards):
    return as_inputs("catalogs", PLANNER.host_catalogs(int(wildcards.host)))


def description(wildcards):
    own = own_target(wildcards.own)
    system = own.system and asdict(own.system)
    return {"system": system, "fault": own.fault, "warnings": list(own.warnings)}


def light_curve_inputs(wildcards):
    own = own_target(wildcards.target)
    return {"light_curves": own.files} if own else koi_inputs("light_curves", wildcards.target)


def light_curve_settings(wildcards):
    own = own_target(wildcards.target)
    return {"light_curve": CONFIG["light_curve"] | (own.read_options if own else {})}


def own_times_files(folder):
    own = own_target(folder)
    return own.times_files if own and CONFIG["times"]["use_tables"] else {}


def times_inputs(wildcards):
    folder = wildcards.target
    if own_target(folder):
        return {"times_files": list(own_times_files(folder).values())}
    if folder.startswith(DEMO):
        return {"times_files": [DEMO_TIMES] * CONFIG["times"]["use_tables"]}
    return {"times_files": PLANNER.times_files(name_of(folder)), **koi_inputs("holczer", folder)}


def times_settings(wildcards):
    return stage_settings("times", CONFIG) | {"times_files": own_times_files(wildcards.target)}


def priors_inputs(wildcards):
    # A planet of the user's own may have no depth but the one that its transits show.
    if own_target(wildcards.target):
        return {"segments": f"{wildcards.target}/segments.npz"}
    return koi_inputs("limb_darkening", wildcards.target)


def curved_inputs(wildcards):
    return {"curved": [f"{wildcards.target}/curved.json"] * CONFIG["curved"]["enabled"]}


def target_records(wildcards):
    first = "describe" if own_target(wildcards.target) else "catalog"
    optional = ["curved"] * CONFIG["curved"]["enabled"]
    return records(wildcards.target, [first, *PREPARE_STAGES, *FIT_STAGES, *optional])


def sample_settings(wildcards):
    if wildcards.root == DEMO:
        return {"kois": DEMO_KOIS, "absent": {}, "year": CONFIG["year"]}
    absent = {koi: ["not run", why] for koi in CONFIG["kois"] if (why := PLANNER.why_absent(koi))}
    return {"kois": CONFIG["kois"], "absent": absent, "year": CONFIG["year"]}


def sample_inputs(wildcards):
    sample = sample_settings(wildcards)
    return [
        f"{wildcards.root}/koi/{koi}/{name}"
        for koi in sample["kois"]
        if koi not in sample["absent"]
        for name in ("summary.json", "epochs.csv", "regressions.json")
    ]


def own_table_settings(wildcards):
    return {"targets": {folder: own.name for folder, own in OWN_TARGETS.items()}, "absent": {}}


def required_own_table(wildcards):
    if not OWN_TARGETS:
        sys.exit("Error: The targets setting must name a table with at least one planet to fit.")
    return "results/targets.csv"


def needed_receipts(wildcards):
    sources = (PLANNER.source(kind, koi) for koi in CONFIG["kois"] for kind in KINDS)
    return sorted({receipt for source in sources for receipt in source.receipts})


def study_of(batch):
    return STUDIES[str(Path(batch).parents[1])]


def batch_settings(name):
    def settings(wildcards):
        return stage_settings(name, CONFIG | {"synthetic": study_of(wildcards.batch)})

    return settings


def real_hosts(wildcards):
    kois = study_of(wildcards.batch)["real_noise"]
    files = {"systems": "system.json", "light_curves": "light_curve.npz", "times": "times.csv"}
    return {role: [f"results/koi/{koi}/{name}" for koi in kois] for role, name in files.items()}


def batch_records(wildcards):
    injection = "inject_real" if study_of(wildcards.batch)["real_noise"] else "inject"
    return records(wildcards.batch, ["population", injection, *FIT_STAGES])


def batch_folders(folder, level):
    study = STUDIES[folder]
    count = (level == 0 and study["nulls"]) or study["systems_per_level"]
    finished = [path.parent.name for path in Path(folder).glob("batches/L*/summaries.json")]
    batches = plan_batches(level, count, study["batch_size"], finished)
    return within(f"{folder}/batches", *batches)


def study_inputs(wildcards):
    levels = [0, *sorted(STUDIES[wildcards.study]["levels"])]
    folders = [folder for level in levels for folder in batch_folders(wildcards.study, level)]
    return {
        "truths": [f"{folder}/truth.json" for folder in folders],
        "summaries": [f"{folder}/summaries.json" for folder in folders],
    }


def example_batch(wildcards):
    """The paper shows a system of L = 30; take the first of the nearest level."""
    level = min(STUDIES[wildcards.study]["levels"], key=lambda level: abs(level - 30))
    return f"{batch_folders(wildcards.study, level)[0]}/folded.npz"


def validation_settings(wildcards):
    skipped = {
        name: f"It needs KOI {koi}. {why}"
        for name, study in CONFIG["extended"].items()
        for koi in study["real_noise"]
        if (why := PLANNER.why_absent(koi))
    }
    studies = [name for name in CONFIG["extended"] if name not in skipped]
    if not studies:
        sys.exit(f"Error: No extended study can be run. {' '.join(skipped.values())}")
    return {"studies": studies, "skipped": skipped}


def validation_inputs(wildcards):
    names = validation_settings(wildcards)["studies"]
    files = {"statistics": "statistics.json", "systems": "systems.csv", "drawn": "figures/roc.png"}
    return {
        role: [f"results/extended/{name}/synthetic/{file}" for name in names]
        for role, file in files.items()
    }


def report_inputs(wildcards):
    parts = ["kepler/table1.csv", "synthetic/comparison.csv", "synthetic/figures/roc.png"]
    own = ["targets.csv"] if OWN_TARGETS and wildcards.root != DEMO else []
    return within(wildcards.root, *parts, *own)


def epoch_threads(wildcards):
    """A study has other batches to fill the cores with."""
    return 1 if "/batches/" in wildcards.unit else 2
