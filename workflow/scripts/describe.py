"""Store a system that the user has described."""

from common.running import running, snakemake
from sipva.errors import InputError
from sipva.store.formats import write_json

outputs, params = snakemake.output, snakemake.params

with running() as step:
    if params.fault:
        raise InputError(params.fault)
    step.warn(params.system["target"]["name"], params.warnings)
    write_json(outputs.system, params.system)
