from pathlib import Path

from job import Job, run
from sipva.data.light_curve import read_light_curve
from sipva.data.mirror import read_time_tables
from sipva.data.store import write_rows
from sipva.data.system import System
from sipva.prepare.times import TimesSettings, transit_times


def main(job: Job) -> None:
    system = System.read(job.input.system)
    tables = read_time_tables(
        [planet.name for planet in system.planets],
        [Path(path) for path in job.input.times_files],
        [Path(path) for path in job.input.holczer],
    )
    parts = read_light_curve(job.input.light_curve)
    rows, notes = transit_times(
        system.planets, parts, tables, TimesSettings(**job.settings["times"])
    )
    job.warn(system.target.name, notes)
    write_rows(job.output.times, rows)


run(main)
