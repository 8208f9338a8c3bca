"""Fetch a star's rows of the KOI tables."""

from common.receipts import write_receipt
from common.running import running, snakemake
from sipva.archives.fetching import client_for
from sipva.archives.tables import fetch_koi_rows
from sipva.configuration import resolve

outputs = snakemake.output

with running():
    # How to fetch is no reason to fetch again, so these settings are not the rule's parameters.
    client, host = client_for(resolve(snakemake.config)), int(snakemake.wildcards.host)
    notes: list[str] = []
    write_receipt(outputs.receipt, fetch_koi_rows(client, host, notes), notes)
