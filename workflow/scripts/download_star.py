"""Fetch a star's density, mass and radius."""

from common.receipts import input_files, write_receipt
from common.running import running, snakemake
from sipva.archives.fetching import client_for, host_rows
from sipva.archives.vizier import fetch_star
from sipva.configuration import resolve

outputs = snakemake.output

with running() as step:
    client, host = client_for(resolve(snakemake.config)), int(snakemake.wildcards.host)
    kic, notes = host_rows(host, input_files("catalogs", step))[0].kic, list[str]()
    write_receipt(outputs.receipt, fetch_star(client, host, kic, notes), notes)
