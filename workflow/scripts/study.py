from job import Job, run
from sipva.data.store import read_json, write_json, write_rows
from sipva.synthetic.recovery import recovery_statistics


def main(job: Job) -> None:
    systems = []
    for truth, summary in zip(job.input.truths, job.input.summaries, strict=True):
        fits = read_json(summary)["targets"]
        for row in read_json(truth)["rows"]:
            fit = fits[row["system"]]
            del fit["dropped"]
            systems.append(row | fit | {"warnings": " ".join(fit["warnings"])})
    write_rows(job.output.systems, systems)
    write_json(job.output.statistics, recovery_statistics(systems, job.settings["seed"]))


run(main)
