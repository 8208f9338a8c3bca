"""Gather the numbers, warnings and provenance of a batch of synthetic systems."""

from common.running import running, snakemake
from sipva.records.paper_fit import InformedFit, Trends
from sipva.records.summary import Step
from sipva.store.formats import read_record, write_json
from sipva.store.products import read_epochs, read_joint_fits, read_targets
from sipva.store.robust_files import read_robust_fits
from sipva.summary import summarise, system_summary

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    steps = [read_record(path, Step) for path in inputs.records]
    robust = read_robust_fits(inputs.vetting, inputs.measures, inputs.samples)
    epochs, trends, joint, informed, summaries = {}, {}, {}, {}, {}
    if inputs.get("epochs"):
        epochs, trends = read_epochs(inputs.epochs), read_targets(inputs.trends, Trends)
        joint = read_joint_fits(inputs.posterior, inputs.joint)
        informed = read_targets(inputs.informed, InformedFit)
    for name in params.systems:
        numbers = summarise(
            name, robust.get(name), epochs.get(name, []), trends.get(name), joint.get(name), steps
        )
        summaries[name] = system_summary(numbers, informed.get(name))
    provenance = {each.stage: each for each in steps}
    write_json(outputs.summaries, {"targets": summaries, "provenance": provenance})
