"""Find a named planet's system and its files, and fetch those that the mirror lacks."""

from pathlib import Path

from common.receipts import write_receipt
from common.running import running, snakemake
from sipva.archives.outages import Provisional
from sipva.archives.planning import Planner
from sipva.catalogs.inputs import find_inputs
from sipva.configuration import find_path, resolve
from sipva.provenance import checksums
from sipva.store.formats import write_json

outputs, params = snakemake.output, snakemake.params

with running() as step:
    config, notes = resolve(snakemake.config), list[str]()
    planner = Planner(config, find_path("mirror", config["mirror"], Path(), folder=True))
    found = find_inputs(params.name, planner, {}, notes)
    step.warn(found.system.target.name, notes)
    step.inputs = checksums(found.catalogs)
    write_json(outputs.system, found.system)
    missions = {str(Path(path).absolute()): name for path, name in found.light_curves.items()}
    receipt = {"files": [*missions], "warnings": [], "missions": missions}
    is_provisional = any(isinstance(note, Provisional) for note in notes)
    write_json(outputs.light_curves, receipt | {"provisional": is_provisional})
    for kind in ("times_files", "holczer", "limb_darkening"):
        write_receipt(outputs[kind], [path.absolute() for path in getattr(found, kind)], [])
