"""Draw a batch of systems at one signal strength."""

from dataclasses import asdict

from sipva.io.store import write_json
from sipva.stages.job import Job
from sipva.synthetic.batches import batch_members
from sipva.synthetic.population import PopulationSettings, draw_system, truth_row


def run(job: Job) -> None:
    settings = PopulationSettings(**job.settings["population"], year=job.settings["year"])
    level, indices = batch_members(job.folder.name)
    systems = [draw_system(level, index, settings, job.settings["seed"]) for index in indices]
    truths = [truth_row(system, settings) for system in systems]
    write_json(job.output("truth.json"), {"systems": [*map(asdict, systems)], "rows": truths})
