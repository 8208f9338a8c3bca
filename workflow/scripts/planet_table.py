"""The table of the named planets."""

from common.gathering import write_own_table
from common.running import running, snakemake

outputs, params = snakemake.output, snakemake.params

with running():
    write_own_table(outputs, params.targets, {})
