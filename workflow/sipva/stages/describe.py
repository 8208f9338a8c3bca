"""Store a system that the user has described."""

from sipva.errors import InputError
from sipva.io.store import write_json
from sipva.stages.job import Job


def run(job: Job) -> None:
    if job.settings.get("fault"):
        raise InputError(job.settings["fault"])
    system = job.settings["system"]
    job.warn(system["target"]["name"], job.settings.get("warnings", []))
    write_json(job.output("system.json"), system)
