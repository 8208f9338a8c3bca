"""Fetch the whole of the KOI tables, and of the table of stars."""

from common.receipts import write_receipt
from common.retrying import retry_next_run
from common.running import running, snakemake
from sipva.archives.survey_downloads import survey_client
from sipva.archives.tables import fetch_koi_tables
from sipva.archives.vizier import fetch_all_stars
from sipva.configuration import resolve

outputs = snakemake.output

with running():
    client, notes = survey_client(resolve(snakemake.config)), list[str]()
    catalogs, stars = fetch_koi_tables(client, notes), fetch_all_stars(client, notes)
    write_receipt(outputs.receipt, catalogs + stars, notes)
    if not stars:
        retry_next_run(outputs.receipt)
