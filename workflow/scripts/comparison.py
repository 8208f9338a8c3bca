"""Every number that the paper quotes for its study, beside ours."""

from common.running import running, snakemake
from sipva.figures.study_table import comparison_latex, comparison_markdown, comparison_rows
from sipva.records.study import Statistics
from sipva.store.formats import read_record, write_rows, write_text

inputs, outputs = snakemake.input, snakemake.output

with running():
    statistics = read_record(inputs.statistics, Statistics)
    columns = ("quantity", "this_run_simulated", "published")
    rows = [dict(zip(columns, row, strict=True)) for row in comparison_rows(statistics)]
    write_rows(outputs.table, rows)
    write_text(outputs.markdown, comparison_markdown(statistics))
    write_text(outputs.latex, comparison_latex(statistics))
