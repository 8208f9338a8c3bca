"""The page that a person opens."""

from pathlib import Path

from common.gathering import write_page
from common.running import running, snakemake

outputs = snakemake.output

with running():
    write_page(Path(outputs.page))
