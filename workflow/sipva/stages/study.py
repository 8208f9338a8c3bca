"""Set a study's fits beside the truth."""

from sipva.io.store import read_json, write_json, write_rows
from sipva.stages.job import Job
from sipva.synthetic.recovery import recovery_statistics


def run(job: Job) -> None:
    systems = []
    for truth, summary in zip(job.sources("truths"), job.sources("summaries"), strict=True):
        fits = read_json(summary)["targets"]
        for row in read_json(truth)["rows"]:
            fit = fits[row["system"]]
            plain = {key: value for key, value in fit.items() if not isinstance(value, dict | list)}
            systems.append(row | plain | {"warnings": " ".join(fit["warnings"])})
    write_rows(job.output("systems.csv"), systems)
    write_json(job.output("statistics.json"), recovery_statistics(systems, job.settings["seed"]))
