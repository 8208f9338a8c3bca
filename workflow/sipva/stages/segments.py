"""Cut out each transit, check it, and choose its cadence."""

from sipva.io.photometry_files import read_light_curve, write_segments
from sipva.io.products import read_system, read_times
from sipva.io.store import write_rows
from sipva.prepare.requirements import measured_depth, require_transits
from sipva.prepare.segmentation import SegmentSettings, cut_segments
from sipva.stages.job import Job


def run(job: Job) -> None:
    planet = read_system(job.input("system.json")).target
    segments, rows = cut_segments(
        read_light_curve(job.input("detrended.npz")),
        planet,
        [row for row in read_times(job.input("times.csv")) if row.planet == planet.name],
        SegmentSettings(**job.settings["segments"]),
    )
    require_transits(planet.name, rows, job.settings["min_transits"])
    print(f"The transits are {1e6 * measured_depth(planet, segments):.0f} ppm deep.")
    write_segments(job.output("segments.npz"), {planet.name: segments})
    write_rows(job.output("candidates.csv"), rows)
