from job import Job, run
from sipva.data.store import group_rows, read_json, read_rows, write_json
from sipva.data.system import System
from sipva.inference.summary import summarise


def main(job: Job) -> None:
    records = [read_json(path) for path in job.input.records]
    trends, joint = (
        read_json(path)["targets"] for path in (job.input.regressions, job.input.joint)
    )
    summaries = {}
    for target, epochs in group_rows(read_rows(job.input.epochs)).items():
        notes = [note for record in records for note in record["warnings"].get(target, [])]
        summaries[target] = summarise(target, epochs, trends.get(target), joint.get(target), notes)
    provenance = {
        record["rule"]: {
            key: record[key] for key in ("sipva_version", "code", "settings", "inputs")
        }
        for record in records
    }
    if not job.input.get("system"):
        write_json(job.output.summary, {"targets": summaries, "provenance": provenance})
        return
    planet = System.read(job.input.system).target
    catalog = {
        "period": planet.period.value,
        "radius_earth": planet.radius_earth,
        "catalog": planet.source,
    }
    write_json(job.output.summary, {**summaries[planet.name], **catalog, "provenance": provenance})


run(main)
