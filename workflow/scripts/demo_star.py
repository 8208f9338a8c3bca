"""Simulate a spotted star with two planets, as a mirror of Kepler-format files."""

from pathlib import Path

from common.running import running, snakemake
from sipva.store.formats import write_json
from sipva.synthetic.demo_star import write_demo_mirror

outputs, params = snakemake.output, snakemake.params

with running():
    injected = write_demo_mirror(Path(outputs.catalog).parents[1], params.seed, params.year)
    write_json(outputs.truth, {"simulated": True, "targets": injected})
