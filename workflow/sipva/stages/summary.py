"""Gather each target's numbers, warnings and provenance."""

from sipva.io.products import read_system
from sipva.io.store import group_rows, read_json, read_rows, write_json
from sipva.records.priors import read_priors
from sipva.stages.job import Job
from sipva.summary import summarise


def run(job: Job) -> None:
    records = [read_json(path) for path in job.files["records"]]
    results = [
        read_json(job.input(f"{name}.json"))["targets"]
        for name in ("regressions", "joint", "vetting")
    ]
    summaries = {}
    for target, epochs in group_rows(read_rows(job.input("epochs.csv"))).items():
        notes = [note for record in records for note in record["warnings"].get(target, [])]
        trends, joint, vetting = (result.get(target) for result in results)
        summaries[target] = summarise(target, epochs, trends, joint, vetting, notes)
    kept = ("sipva_version", "code", "libraries", "settings", "inputs")
    provenance = {record["stage"]: {key: record[key] for key in kept} for record in records}
    if job.in_study:
        write_json(job.output("summaries.json"), {"targets": summaries, "provenance": provenance})
        return

    planet = read_system(job.input("system.json")).target
    summary = summaries[planet.name] | {
        "period": planet.period.value,
        "radius_earth": planet.radius_earth,
        "catalog": planet.source,
        "limb_darkening": read_priors(job.input("priors.json"))[planet.name].limb_darkening_source,
        "seed": provenance["joint"]["settings"]["seed"],
    }
    for curved in map(read_json, job.sources("curved")):
        summary["curved"] = {key: value for key, value in curved.items() if key != "format_version"}
    write_json(job.output("summary.json"), summary | {"provenance": provenance})
