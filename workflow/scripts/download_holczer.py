"""Fetch the published transit times of a star's planets."""

from common.receipts import input_files, write_receipt
from common.running import running, snakemake
from sipva.archives.fetching import client_for, host_rows
from sipva.archives.vizier import fetch_holczer
from sipva.configuration import resolve

outputs = snakemake.output

with running() as step:
    client, host = client_for(resolve(snakemake.config)), int(snakemake.wildcards.host)
    kois = sorted({row.koi for row in host_rows(host, input_files("catalogs", step))})
    notes: list[str] = []
    write_receipt(outputs.receipt, fetch_holczer(client, host, kois, notes), notes)
