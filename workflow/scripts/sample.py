"""The paper's Table 1 and its grid of regressions."""

from common.gathering import write_sample
from common.running import running, snakemake

outputs, params = snakemake.output, snakemake.params

with running():
    write_sample(outputs, params.kois, params.absent, params.year)
