from job import Job, run
from sipva.data.light_curve import read_light_curve, write_light_curve
from sipva.data.store import read_rows
from sipva.data.system import System
from sipva.prepare.detrend import DetrendSettings, detrend


def main(job: Job) -> None:
    system = System.read(job.input.system)
    parts, notes = detrend(
        read_light_curve(job.input.light_curve),
        system,
        read_rows(job.input.times),
        DetrendSettings(**job.settings["detrend"]),
    )
    job.warn(system.target.name, notes)
    write_light_curve(job.output.detrended, parts)


run(main)
