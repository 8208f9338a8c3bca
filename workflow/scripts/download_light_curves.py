"""Fetch a star's light curves."""

from pathlib import Path

from common.receipts import input_files, write_receipt
from common.running import running, snakemake
from sipva.archives.fetching import client_for, host_rows, light_curves_of
from sipva.archives.mirror import Mirror
from sipva.configuration import find_path, resolve

outputs = snakemake.output

with running() as step:
    config, host, notes = resolve(snakemake.config), int(snakemake.wildcards.host), list[str]()
    mirror = Mirror(find_path("mirror", config["mirror"], Path(), folder=True))
    kic = host_rows(host, input_files("catalogs", step))[0].kic
    files = light_curves_of(client_for(config), mirror, host, kic, notes)
    write_receipt(outputs.receipt, files, notes)
