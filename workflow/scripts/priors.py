"""Turn what is known of the planet into the paper's priors."""

from common.receipts import input_files
from common.running import running, snakemake
from sipva.io.photometry_files import read_segments
from sipva.io.products import write_targets
from sipva.io.store import read_record
from sipva.paper.catalog_priors import PriorSettings, planet_priors
from sipva.records.priors import LimbDarkening
from sipva.records.system import System

inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

with running() as step:
    system = read_record(inputs.system, System)
    name = system.target.name
    modelled = input_files("limb_darkening", step, name)
    priors, notes = planet_priors(
        system,
        read_segments(inputs.segments)[name] if inputs.get("segments") else [],
        read_record(modelled[0], LimbDarkening) if modelled else None,
        PriorSettings(**params.priors),
    )
    step.warn(name, notes)
    write_targets(outputs.priors, {name: priors})
