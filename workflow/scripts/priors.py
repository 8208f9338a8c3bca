"""Turn what is known of the planet into the paper's priors."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.records.priors import LimbDarkening
from sipva.records.system import System
from sipva.steps.priors import priors_step
from sipva.store.formats import read_record
from sipva.store.light_curves import read_segments
from sipva.store.products import write_targets

inputs, outputs = snakemake.input, snakemake.output

with running() as step:
    system = read_record(inputs.system, System)
    name, priors = system.target.name, {}
    files = input_files("limb_darkening", step, name)
    modelled = read_record(files[0], LimbDarkening) if files else None
    if segments := read_segments(inputs.segments).get(name):
        with step.tolerating(name):
            priors[name] = priors_step(step, system, segments, modelled)
    write_targets(outputs.priors, priors)
