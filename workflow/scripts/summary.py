"""Gather one planet's numbers, warnings and provenance."""

from common.running import running, snakemake
from sipva.io.products import read_epochs, read_joint_fits, read_targets
from sipva.io.result_folder import summary_document
from sipva.io.store import read_json, read_record, write_json
from sipva.records.paper_fit import Trends
from sipva.records.priors import Priors
from sipva.records.summary import Step
from sipva.records.system import System
from sipva.records.vetting import Vetting
from sipva.summary import planet_summary, summarise

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running():
    system, steps = (
        read_record(inputs.system, System),
        [read_record(p, Step) for p in inputs.records],
    )
    name = system.target.name
    numbers = summarise(
        name,
        read_epochs(inputs.epochs)[name],
        read_targets(inputs.trends, Trends)[name],
        read_joint_fits(inputs.posterior, inputs.joint)[name],
        read_targets(inputs.vetting, Vetting)[name],
        steps,
    )
    priors = read_targets(inputs.priors, Priors)[name]
    curved = read_json(inputs.curved) if inputs.get("curved") else None
    summary = planet_summary(numbers, system, priors, curved, params.seed, steps)
    write_json(outputs.summary, summary_document(summary))
