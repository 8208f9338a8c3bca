"""Place every transit of the target and its siblings."""

from sipva.archives.mirror import read_time_tables
from sipva.io.photometry_files import read_light_curve
from sipva.io.products import read_system, write_times
from sipva.prepare.times import TimesSettings, transit_times
from sipva.stages.job import Job


def run(job: Job) -> None:
    system, parts = (
        read_system(job.input("system.json")),
        read_light_curve(job.input("light_curve.npz")),
    )
    tables = read_time_tables(
        [planet.name for planet in system.planets],
        job.sources("times_files"),
        job.sources("holczer", system.target.name),
        job.settings.get("times_files", {}),
    )
    settings = TimesSettings(search=job.settings["search"], min_snr=job.settings["min_snr"])
    rows, notes = transit_times(system.planets, parts, tables, settings)
    job.warn(system.target.name, notes)
    write_times(job.output("times.csv"), rows)
