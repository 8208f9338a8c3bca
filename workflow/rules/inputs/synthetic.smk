# The inputs and settings of ../synthetic.smk that depend on a wildcard.

from sipva.tables.folders import light_curve_files


def of_study(key):
    return lambda wildcards: study_of(wildcards.batch)[key]


def batch_level(wildcards):
    return batch_members(name_of(wildcards.batch))[0]


def batch_indices(wildcards):
    return list(batch_members(name_of(wildcards.batch))[1])


def in_real_noise(study):
    return bool(study["real_noise"] or study["tess_noise"])


def batches_of(real_noise):
    studies = [name for name, study in STUDIES.items() if in_real_noise(study) == real_noise]
    return f"{any_of(studies)}/batches/{BATCH_PATTERN}"


def real_hosts(wildcards):
    kois = study_of(wildcards.batch)["real_noise"]
    files = {"systems": "system.json", "curves": "light_curve.npz", "times": "times.csv"}
    return {role: [f"results/koi/{koi}/{name}" for koi in kois] for role, name in files.items()}


def tess_files(host):
    mirror = PLANNER.mirror.folder
    return light_curve_files(mirror / "lightcurves" / host["folder"]) if mirror else []


def tess_hosts(wildcards):
    return {host["folder"]: tess_files(host) for host in study_of(wildcards.batch)["tess_noise"]}


def batch_systems(wildcards):
    return [system_name(batch_level(wildcards), index) for index in batch_indices(wildcards)]


def batch_records(wildcards):
    study = study_of(wildcards.batch)
    injection = "inject_real" if study["real_noise"] else "inject"
    paper = [injection, *PAPER_FITS, "informed"] if study["paper_chain"] else []
    return records(wildcards.batch, ["population", *paper, "vet"])


def batch_paper_chain(wildcards):
    files = {
        "epochs": "epochs.csv",
        "trends": "regressions.json",
        "posterior": "posterior.npz",
        "joint": "joint.json",
        "informed": "informed.json",
    }
    wanted = files if study_of(wildcards.batch)["paper_chain"] else {}
    return {role: f"{wildcards.batch}/{name}" for role, name in wanted.items()}


def batch_folders(folder, level):
    study = STUDIES[folder]
    count = (level == 0 and study["nulls"]) or study["systems_per_level"]
    finished = [path.parent.name for path in Path(folder).glob("batches/L*/summaries.json")]
    batches = plan_batches(level, count, study["batch_size"], finished)
    return [f"{folder}/batches/{batch}" for batch in batches]


def study_inputs(wildcards):
    levels = [0, *sorted(STUDIES[wildcards.study]["levels"])]
    folders = [folder for level in levels for folder in batch_folders(wildcards.study, level)]
    return {
        "truths": [f"{folder}/truth.json" for folder in folders],
        "summaries": [f"{folder}/summaries.json" for folder in folders],
        "measures": [f"{folder}/transit_measures.csv" for folder in folders],
    }


def example_batch(wildcards):
    """The paper shows a system of L = 30; take the first of the nearest level."""
    level = min(STUDIES[wildcards.study]["levels"], key=lambda level: abs(level - 30))
    return f"{batch_folders(wildcards.study, level)[0]}/folded.npz"
