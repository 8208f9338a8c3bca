"""Compute a star's limb darkening from model atmospheres, fetching them as needed."""

from common.receipts import input_files, write_receipt
from common.running import running, snakemake
from sipva.archives.fetching import client_for, host_rows
from sipva.archives.phoenix import fetch_limb_darkening
from sipva.configuration import resolve

outputs = snakemake.output

with running() as step:
    client, host = client_for(resolve(snakemake.config)), int(snakemake.wildcards.host)
    planet = host_rows(host, input_files("catalogs", step))[0].planet()
    write_receipt(outputs.receipt, fetch_limb_darkening(client, host, planet), [])
