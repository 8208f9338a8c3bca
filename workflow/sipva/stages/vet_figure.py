"""One target's plot of each transit's own b² and depth."""

from sipva.figures.style import save, target_caption
from sipva.figures.vetting import plot_vetting
from sipva.io.store import read_json, read_rows
from sipva.records.system import title_of
from sipva.stages.job import Job


def run(job: Job) -> None:
    ((name, joint),) = read_json(job.input("joint.json"))["targets"].items()
    epochs, measures = (
        read_rows(job.input("epochs.csv")),
        read_rows(job.input("transit_measures.csv")),
    )
    vetting = read_json(job.input("vetting.json"))["targets"][name]
    curved = next(map(read_json, job.sources("curved")), None)
    title = target_caption(title_of(name), epochs, joint["converged"])
    figure = plot_vetting(measures, vetting, joint, curved, title, epochs[0]["time_system"])
    save(figure, job.figure("vetting"))
